"""Finds, and keeps on record, every edit that makes a verdict milder or a date later.

`assessments.easing_guard` watches each write, `snapshots` compares, and `recording` stores.
`reopened` and `reentered` find the edits that are made in more than one step.
"""
