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
from fracture.toughness.force_record import ForceRecord, read_record
from fracture.toughness.reference import ReferenceTemperature, modulus_at, reference_temperature
from fracture.toughness.repair_steel import (
    PlateDuty,
    SubGrade,
    SubGradeChoice,
    choose_sub_grade,
    lowest_temperature_c,
    max_thickness_mm,
)
from fracture.toughness.shifts import (
    Specimen,
    constraint_shift_c,
    loading_rate_shift_c,
    q_shift_c,
    strain_rate_shift_c,
)
from fracture.toughness.tension_result import TensionResult, evaluate_tension_test
from fracture.toughness.tension_specimen import TensionSpecimen, mean_crack_mm, tension_j
from fracture.toughness.tension_uncertainty import (
    KjcUncertainty,
    MeasurementErrors,
    kjc_uncertainty,
)

__all__ = [
    "CharpyCurve",
    "CharpyToughness",
    "ForceRecord",
    "KjcUncertainty",
    "MeasurementErrors",
    "PlateDuty",
    "ReferenceTemperature",
    "SizeEffectEnd",
    "Specimen",
    "SubGrade",
    "SubGradeChoice",
    "TensionResult",
    "TensionSpecimen",
    "choose_sub_grade",
    "compare_correlations",
    "constraint_shift_c",
    "ctod_from_bend_test",
    "ctod_from_k",
    "ductile_temperature_c",
    "evaluate_tension_test",
    "fit_charpy",
    "full_size_energies_j",
    "grade_minimum",
    "j_from_k",
    "k_from_ctod",
    "k_from_j",
    "kjc_uncertainty",
    "loading_rate_shift_c",
    "lower_bound_toughness",
    "lower_shelf_toughness",
    "lowest_temperature_c",
    "master_curve_toughness",
    "max_thickness_mm",
    "mean_crack_mm",
    "modulus_at",
    "plane_strain_thickness_mm",
    "q_shift_c",
    "read_record",
    "reference_temperature",
    "safe_t0_c",
    "size_effect_end",
    "strain_rate_shift_c",
    "sub_size_shift_c",
    "t0_from_t27j",
    "t27j_from_grade",
    "t27j_from_one_temperature",
    "tearing_limit",
    "tension_j",
    "toughness_from_charpy",
    "upper_shelf_toughness",
]
