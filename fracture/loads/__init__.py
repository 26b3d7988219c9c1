"""Stresses and cycles: from the drawing, and from logs."""

from fracture.loads.oscillations import Oscillation, load_factor
from fracture.loads.rainflow import Cycles, RainflowCounter, count_cycles
from fracture.loads.spectrum import Split, split_cycles
from fracture.loads.starts import StartCounter, find_starts
from fracture.loads.stress import (
    Geometry,
    ShellLoad,
    StressFormula,
    bend_stress_mpa,
    drawing_stress_mpa,
    mitre_factor,
    pipe_stress_mpa,
    spiral_case_load,
    water_pressure_mpa,
)

__all__ = [
    "Cycles",
    "Geometry",
    "Oscillation",
    "RainflowCounter",
    "ShellLoad",
    "Split",
    "StartCounter",
    "StressFormula",
    "bend_stress_mpa",
    "count_cycles",
    "drawing_stress_mpa",
    "find_starts",
    "load_factor",
    "mitre_factor",
    "pipe_stress_mpa",
    "spiral_case_load",
    "split_cycles",
    "water_pressure_mpa",
]
