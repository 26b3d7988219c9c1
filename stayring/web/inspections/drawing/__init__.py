"""A unit's drawing, for other pages to include: see `stayring.templatetags.inspections`."""
