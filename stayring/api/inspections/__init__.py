"""Endpoints for inspections, findings and repairs."""
