"""Checks the audit trail, and hands it over with the issued reports."""
