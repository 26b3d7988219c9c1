"""Gives each owner one list of the units that a new version of the method made stricter.

`assessments.planning.old_results` copies what the old method left, `comparing` sets the new results
against that copy, `recording` stores the list, and `reading` puts it into words.
"""
