"""How primary and secondary stress interact once the crack tip yields. Source: BS 7910."""

import numpy as np

from fracture.arrays import Real

LAST_FITTED_CHI = 5.2
#: The correction ρ starts to fall past this Lr.
FULL_CORRECTION_LR = 0.8


def plasticity_correction(chi: Real, load_ratio: Real) -> Real:
    """ρ, which adds to Kr. χ = Ks Lr / Kp, and neither it nor Lr may be negative.

    ρ₁ = 0.1 χ^0.714 − 0.007 χ² + 0.00003 χ⁵, and 0.25 for χ > 5.2.
    ρ = ρ₁ up to Lr = 0.8, then 4 ρ₁ (1.05 − Lr), and 0 from 1.05.

    >>> print(f"{plasticity_correction(1.0, 0.5):.4f} {plasticity_correction(1.0, 0.9):.4f}")
    0.0930 0.0558
    """
    if np.any(np.less(chi, 0)) or np.any(np.less(load_ratio, 0)):
        raise ValueError("The plasticity correction needs χ and Lr of 0 or more.")
    return full_correction(chi) * correction_share(load_ratio)


def full_correction(chi: Real) -> Real:
    """ρ₁, which is the same for any multiple of one primary load."""
    squared = chi * chi
    fitted = 0.1 * chi**0.714 + (0.00003 * squared * chi - 0.007) * squared
    return np.where(chi > LAST_FITTED_CHI, 0.25, fitted)


def correction_share(load_ratio: Real) -> Real:
    """The share of the full correction that applies at this Lr: ρ / ρ₁."""
    return np.minimum(np.maximum(4 * (1.05 - load_ratio), 0), 1)
