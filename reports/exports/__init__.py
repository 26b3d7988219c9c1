"""The schedule on its way to calendars and maintenance systems."""
