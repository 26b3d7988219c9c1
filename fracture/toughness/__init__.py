"""Toughness from the data that an owner has. K is in MPa√m, energy in J and temperature in °C."""
