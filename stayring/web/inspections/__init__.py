"""Pages for inspections, findings and repairs."""
