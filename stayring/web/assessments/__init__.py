"""Pages for results, decisions, plans, risk and oversight."""
