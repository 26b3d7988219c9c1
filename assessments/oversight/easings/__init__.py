"""Finds, and keeps on record, every edit that makes a verdict milder or a date later.

`snapshots` compares, `guard` watches each write, and `recording` appends to the audit trail.
`reopened` and `reentered` find the edits that are made in more than one step.
"""
