"""Finds the first day on which a release stopped speaking for its unit, and keeps it for good.

`judging` follows a unit's facts through time, `reading` gives each release's state without
writing, and `recording` stores what was found.
"""
