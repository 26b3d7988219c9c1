"""Reads of findings, their results and their decisions, for pages, the API and commands."""
