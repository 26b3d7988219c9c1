"""Pages for people, their access and the audit trail."""
