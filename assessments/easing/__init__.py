"""Finds, and keeps on record, every edit that makes a verdict milder or a date later.

`outlooks` compares, `guard` watches each write, and `recording` appends to the audit trail.
"""
