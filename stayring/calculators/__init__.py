"""Calculations that need no store. Each is declared once: see `declaring`."""
