"""The tolerable size ā: the half-length of a through crack that the steel bears.

Source: SINTEF TR A5557, chapters 5 and 8. ā has a margin against fracture and none against growth.
"""

import numpy as np

from fracture.arrays import Real, within
from fracture.defaults import MPA_ROOT_M, YOUNGS_MODULUS_MPA


def residual_share(stress_relieved: Real) -> Real:
    """x, the residual stress as a share of the yield: 0.25 stress relieved, 1 as welded.

    >>> print(residual_share(True), residual_share(False))
    0.25 1.0
    """
    return np.where(stress_relieved, 0.25, 1.0)[()]


def strain_ratio(stress_mpa: Real, yield_mpa: Real, stress_relieved: Real) -> Real:
    """r = σ/σy + x.

    >>> print(f"{strain_ratio(200, 335, True):.3f}")
    0.847
    """
    return stress_mpa / yield_mpa + residual_share(stress_relieved)


def design_curve(ratio: Real) -> Real:
    """φ = r² up to r = 0.5, and r − 0.25 above.

    >>> print(design_curve(0.25), design_curve(1.0))
    0.0625 0.75
    """
    return np.where(ratio <= 0.5, ratio * ratio, ratio - 0.25)[()]


def tolerable_size_from_ctod(ctod_mm: Real, yield_mpa: Real, ratio: Real) -> Real:
    """ā = δ E / (2π σy φ), in mm.

    >>> print(f"{tolerable_size_from_ctod(0.5, 335, strain_ratio(200, 335, True)):.1f}")
    83.6
    """
    return ctod_mm * YOUNGS_MODULUS_MPA / (2 * np.pi * yield_mpa * design_curve(ratio))


def tolerable_size_from_k(kmat: Real, yield_mpa: Real, ratio: Real) -> Real:
    """ā = (K / (r σy))² / (2π), in mm, for K in MPa√m.

    >>> print(f"{tolerable_size_from_k(220, 355, strain_ratio(200, 355, True)):.1f}")
    92.4
    """
    return (kmat * MPA_ROOT_M / (ratio * yield_mpa)) ** 2 / (2 * np.pi)


def tolerable_size_in_strip(tolerable_size_mm: Real, half_width_mm: Real) -> Real:
    """1 / (1/ā + 1/W), in mm, for a plate of half-width W. The result must be at most W/2.

    >>> print(f"{tolerable_size_in_strip(100, 400):.0f}")
    80
    """
    size_mm = 1 / (1 / tolerable_size_mm + 1 / half_width_mm)
    if not np.all(within(size_mm, half_width_mm / 2)):
        raise ValueError("The width correction holds only up to ā/W = 0.5.")
    return size_mm


def ctod_from_clip(opening_mm: Real, width_mm: Real, depth_mm: Real, knife_mm: Real) -> Real:
    """δ = V (W − a) / (W + 2a + 3z), in mm, from a bend test's clip gauge on knives z high.

    >>> ctod_from_clip(2.0, 50, 25, 0)
    0.5
    """
    return opening_mm * (width_mm - depth_mm) / (width_mm + 2 * depth_mm + 3 * knife_mm)
