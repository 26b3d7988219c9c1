"""The failure assessment diagram, options 1 to 3, for surface and embedded flaws, on arrays.

>>> flaw = cases(depth_mm=5, length_mm=100, thickness_mm=50, stress_mpa=200,
...              yield_mpa=355, tensile_mpa=510, kmat=100)
>>> print(f"{locate(flaw).lr[0]:.3f}", is_outside(flaw)[0])
0.593 False
"""

from fracture.fad.cases import Cases, cases
from fracture.fad.life import PathPoint, cycles_to_leave, growth_path
from fracture.fad.limits import critical_depth, reserve_factor
from fracture.fad.lines import OPTION_1, Line, option_2, option_3
from fracture.fad.points import Points, is_outside, locate
from fracture.fad.second_opinion import case_of, path_of

__all__ = [
    "OPTION_1",
    "Cases",
    "Line",
    "PathPoint",
    "Points",
    "case_of",
    "cases",
    "critical_depth",
    "cycles_to_leave",
    "growth_path",
    "is_outside",
    "locate",
    "option_2",
    "option_3",
    "path_of",
    "reserve_factor",
]
