"""Stresses and cycles: from the drawing, and from logs."""

from fracture.geometry import Geometry, StressFormula
from fracture.loads.stress import (
    ShellLoad,
    bend_stress_mpa,
    drawing_stress_mpa,
    mitre_factor,
    pipe_stress_mpa,
    spiral_case_load,
    water_pressure_mpa,
)

__all__ = [
    "Geometry",
    "ShellLoad",
    "StressFormula",
    "bend_stress_mpa",
    "drawing_stress_mpa",
    "mitre_factor",
    "pipe_stress_mpa",
    "spiral_case_load",
    "water_pressure_mpa",
]
