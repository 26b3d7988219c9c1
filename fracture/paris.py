"""Paris's law of fatigue growth. ΔK is in N/mm^1.5 and growth in mm a cycle.

Source: SINTEF TR A5557, chapters 5 and 8.
"""

import numpy as np

from fracture.arrays import Real
from fracture.surface import stress_intensity

#: The threshold is the guideline's lowest. With its higher ones, a larger range could stop a crack.
THRESHOLD = 63.0


def growth_rate(intensity_range: Real, paris_c: Real, paris_m: Real) -> Real:
    """da/dN = C ΔK^m, in mm a cycle.

    >>> print(f"{growth_rate(1000, 1e-12, 3):.3f}")
    0.001
    """
    return paris_c * intensity_range**paris_m


def simple_cycles(
    depth_mm: Real,
    final_depth_mm: Real,
    stress_range_mpa: Real,
    geometry_factor: Real,
    paris_c: Real,
    paris_m: Real,
) -> Real:
    """The cycles from one depth to a greater one, with ΔK = Δσ f √(πa) and no threshold.

    N = (a_f^p − a^p) / (p C (Δσ f √π)^m) with p = 1 − m/2; at m = 2, ln(a_f/a) / (C π (Δσ f)²).

    >>> print(f"{simple_cycles(4, 100, 200, 0.707, 1e-12, 3):.0f}")
    50818
    """
    span = np.log(final_depth_mm / depth_mm)
    exponent = (1 - paris_m / 2) * span
    # (e^x − 1)/x keeps its digits as m nears 2, where the textbook form cancels to nothing.
    flat = exponent == 0
    stretch = np.where(flat, 1.0, np.expm1(exponent) / np.where(flat, 1.0, exponent))
    intensity_range = stress_intensity(stress_range_mpa, geometry_factor, depth_mm)
    return depth_mm * span * stretch / growth_rate(intensity_range, paris_c, paris_m)
