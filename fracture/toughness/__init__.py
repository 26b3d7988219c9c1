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
from fracture.toughness.charpy import lower_shelf_toughness, t0_from_t27j, upper_shelf_toughness
from fracture.toughness.charpy_curve import CharpyCurve, fit_charpy
from fracture.toughness.charpy_specimens import (
    full_size_energies_j,
    grade_minimum,
    sub_size_shift_c,
    t27j_from_grade,
    t27j_from_one_temperature,
)
from fracture.toughness.conversions import (
    ctod_from_bend_test,
    ctod_from_k,
    j_from_k,
    k_from_ctod,
    k_from_j,
    plane_strain_thickness_mm,
)
from fracture.toughness.correlations import (
    CharpyToughness,
    compare_correlations,
    toughness_from_charpy,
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
    "CharpyCurve",
    "CharpyToughness",
    "ReferenceTemperature",
    "SizeEffectEnd",
    "Specimen",
    "compare_correlations",
    "constraint_shift_c",
    "ctod_from_bend_test",
    "ctod_from_k",
    "ductile_temperature_c",
    "fit_charpy",
    "full_size_energies_j",
    "grade_minimum",
    "j_from_k",
    "k_from_ctod",
    "k_from_j",
    "loading_rate_shift_c",
    "lower_bound_toughness",
    "lower_shelf_toughness",
    "master_curve_toughness",
    "modulus_at",
    "plane_strain_thickness_mm",
    "q_shift_c",
    "reference_temperature",
    "safe_t0_c",
    "size_effect_end",
    "strain_rate_shift_c",
    "sub_size_shift_c",
    "t0_from_t27j",
    "t27j_from_grade",
    "t27j_from_one_temperature",
    "tearing_limit",
    "toughness_from_charpy",
    "upper_shelf_toughness",
]
