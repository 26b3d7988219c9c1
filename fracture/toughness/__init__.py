"""Toughness from the data that an owner has. K is in MPa√m, energy in J and temperature in °C."""

from fracture.toughness.bounds import (
    SizeEffectEnd,
    ductile_temperature_c,
    lower_bound_toughness,
    master_curve_toughness,
    safe_t0_c,
    size_effect_end,
    tearing_limit,
)
from fracture.toughness.reference import ReferenceTemperature, modulus_at, reference_temperature
from fracture.toughness.shifts import (
    Specimen,
    constraint_shift_c,
    loading_rate_shift_c,
    q_shift_c,
    strain_rate_shift_c,
)

__all__ = [
    "ReferenceTemperature",
    "SizeEffectEnd",
    "Specimen",
    "constraint_shift_c",
    "ductile_temperature_c",
    "loading_rate_shift_c",
    "lower_bound_toughness",
    "master_curve_toughness",
    "modulus_at",
    "q_shift_c",
    "reference_temperature",
    "safe_t0_c",
    "size_effect_end",
    "strain_rate_shift_c",
    "tearing_limit",
]
