"""Cleavage toughness of ferritic steel from its reference temperature T0.

Sources: Holzmann and Jurášek on the Master Curve; Schindler and Kalkhof on lower bounds.
"""

import numpy as np

from fracture.arrays import Real

#: The yields for which these curves and the Charpy correlations hold.
YIELD_RANGE_MPA = (220.0, 850.0)
#: The Master Curve holds this far above T0.
MASTER_CURVE_REACH_C = 50.0


def size_adjusted(toughness: Real, front_mm: Real) -> Real:
    """K = 20 + (K₂₅ − 20)(25/L)^¼: a longer crack front L is likelier to meet a weak spot.

    >>> print(size_adjusted(100, 400))
    60.0
    """
    return 20 + (toughness - 20) * (25 / front_mm) ** 0.25


def master_curve(temperature_c: Real, t0_c: Real, front_mm: Real, probability: Real) -> Real:
    """K(P) = 20 + (11 + 77 exp(0.019 (T − T0))) (25/L)^¼ (−ln(1 − P))^¼, up to T0 + 50.

    The median at T0 is 100 MPa√m by definition:

    >>> print(f"{master_curve(0, 0, 25, 0.5):.0f} {master_curve(18, 0, 25, 0.05):.2f}")
    100 76.82
    """
    scale = 11 + 77 * np.exp(0.019 * (temperature_c - t0_c))
    return size_adjusted(20 + scale * (-np.log1p(-probability)) ** 0.25, front_mm)


def asme_lower_bound(temperature_c: Real, t0_c: Real) -> Real:
    """K = 36.5 + 22.8 exp(0.036 (T − T0 − 19.4)), for plane strain.

    >>> print(f"{asme_lower_bound(19.4, 0):.1f}")
    59.3
    """
    return 36.5 + 22.8 * np.exp(0.036 * (temperature_c - t0_c - 19.4))


def lower_bound(temperature_c: Real, t0_c: Real, thickness_mm: Real, yield_mpa: Real) -> Real:
    """K_LB = max(K_ASME, 1.257 K_ASME^1.5 / (B^¼ √σy)), with B in metres in the formula.

    >>> print(f"{lower_bound(19.4, 0, 62.5, 100):.1f} {lower_bound(19.4, 0, 1000, 400):.1f}")
    114.8 59.3
    """
    plane_strain = asme_lower_bound(temperature_c, t0_c)
    thin = 1.257 * plane_strain**1.5 / ((thickness_mm / 1000) ** 0.25 * np.sqrt(yield_mpa))
    return np.maximum(plane_strain, thin)
