"""The list of findings, a finding's page, and decisions on it."""
