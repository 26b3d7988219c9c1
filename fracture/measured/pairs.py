"""Two sizings of one crack, with no flaw or history around them."""

import math

import numpy as np

from fracture import defaults
from fracture.arrays import DECIMALS
from fracture.measured.comparing import against_model
from fracture.measured.model import Cracks
from fracture.sizing import assumed_depth
from fracture.spans import Dimension, SpanCheck
from fracture.surface import half_length


def compare_sizings(
    *,
    thickness_mm: float,
    stress_range_mpa: float,
    starts: float,
    length_before_mm: float,
    length_after_mm: float,
    depth_before_mm: float | None = None,
    depth_after_mm: float | None = None,
    bending_mpa: float = defaults.BENDING_MPA,
    paris_c: float = defaults.PARIS_C,
    paris_m: float = defaults.PARIS_M,
) -> list[SpanCheck]:
    """The growth in length, after that in depth if both depths are given, against the model's.

    Without a first depth, the model starts from the assumed one. Raises ValueError for a value
    that is impossible or not finite.

    >>> depth, length = compare_sizings(
    ...     thickness_mm=50, stress_range_mpa=200, starts=2000,
    ...     length_before_mm=20, length_after_mm=22, depth_before_mm=4, depth_after_mm=9)
    >>> depth.factor is None, length.factor is None
    (False, True)
    """
    depths = [each for each in (depth_before_mm, depth_after_mm) if each is not None]
    sizes = (thickness_mm, length_before_mm, length_after_mm, *depths)
    if not all(0 < each < math.inf for each in (*sizes, stress_range_mpa, paris_c, paris_m)):
        raise ValueError("The sizes, the stress range, C and m must be finite and above 0.")
    if not all(0 <= each < math.inf for each in (starts, bending_mpa)):
        raise ValueError("The starts and the bending stress must be finite, and not negative.")
    if any(each > thickness_mm for each in depths):
        raise ValueError("A depth is more than the wall thickness.")

    grown_mm = {Dimension.DEPTH: depths[1] - depths[0]} if len(depths) == 2 else {}
    grown_mm[Dimension.LENGTH] = length_after_mm - length_before_mm
    depth_mm = depth_before_mm or assumed_depth(length_before_mm, thickness_mm)
    each = np.ones(len(grown_mm))
    cracks = Cracks(
        depth_mm=each * depth_mm,
        half_length_mm=each * half_length(depth_mm, length_before_mm),
        thickness_mm=each * thickness_mm,
        stress_range_mpa=each * stress_range_mpa,
        bending_mpa=each * bending_mpa,
        paris_c=each * paris_c,
        paris_m=each * paris_m,
    )
    measured_mm = np.round(np.array([*grown_mm.values()], float), DECIMALS)
    try:
        return against_model(cracks, list(grown_mm), measured_mm, each * starts)
    except ArithmeticError as error:
        raise ValueError("A value is too large or too small to work with.") from error
