"""Toughness from the data that an owner has. K is in MPa√m, energy in J and temperature in °C."""

from fracture.toughness.shifts import (
    Specimen,
    constraint_shift_c,
    loading_rate_shift_c,
    q_shift_c,
    strain_rate_shift_c,
)

__all__ = [
    "Specimen",
    "constraint_shift_c",
    "loading_rate_shift_c",
    "q_shift_c",
    "strain_rate_shift_c",
]
