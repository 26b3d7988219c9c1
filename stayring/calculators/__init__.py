"""Calculators, which need no store. Each is declared once, with the classes in `declaring`."""
