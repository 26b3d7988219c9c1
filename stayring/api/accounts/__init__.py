"""Endpoints for people, their access and the audit trail."""
