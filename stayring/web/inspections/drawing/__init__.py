"""A unit's drawing, which pages include with the `unit_drawing` template tag."""
