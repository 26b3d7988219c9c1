"""K from Charpy results: as an assessment takes it, and by published correlations for comparison.

Source: Strande (2013).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from fracture import defaults
from fracture.toughness.charpy import t0_from_t27j, upper_shelf_toughness
from fracture.toughness.charpy_specimens import check_test_temperature
from fracture.toughness.conversions import k_from_ctod, k_from_j, require_positive
from fracture.toughness.tolerable_size import UNKNOWN_SHELF_TOUGHNESS, cleavage_toughness


@dataclass(frozen=True, slots=True)
class CharpyToughness:
    """T0 from Charpy results, and the toughness that follows, in MPa√m."""

    t0_c: float
    #: The transition K is the Master Curve's at 5%, or the lower bound above its range.
    transition: float
    #: The upper-shelf K is None where nothing is known of the shelf.
    upper_shelf: float | None
    kmat: float


def toughness_from_charpy(
    t27j_c: float,
    upper_shelf_j: float | None,
    yield_mpa: float,
    front_mm: float,
    temperature_c: float = defaults.TEMPERATURE_C,
) -> CharpyToughness:
    """K as an assessment takes it: the transition's, capped at the upper shelf's or at 220.

    The crack front is the larger of the wall thickness and the flaw's length. It holds for
    ferritic steel with a yield of 220–850 MPa.

    >>> print(f"{toughness_from_charpy(0, None, 355, 25).kmat:.2f}")
    76.82
    """
    require_positive({"The yield strength": yield_mpa, "The crack front": front_mm})
    check_test_temperature(temperature_c)
    if not math.isfinite(t27j_c):
        raise ValueError("T27J must be a number.")
    t0_c = float(t0_from_t27j(t27j_c))
    transition = float(cleavage_toughness(temperature_c, t0_c, front_mm, yield_mpa))
    if upper_shelf_j is None:
        return CharpyToughness(t0_c, transition, None, min(transition, UNKNOWN_SHELF_TOUGHNESS))
    require_positive({"The upper shelf": upper_shelf_j})
    shelf = float(upper_shelf_toughness(upper_shelf_j, yield_mpa, front_mm))
    return CharpyToughness(t0_c, transition, shelf, min(transition, shelf))


@dataclass(frozen=True, slots=True)
class Correlation:
    name: str
    formula: str
    energy_range_j: tuple[float, float]
    yield_range_mpa: tuple[float, float]
    #: K in MPa√m from Cv and σy, whatever their range.
    _toughness: Callable[[float, float], float]

    def toughness(self, energy_j: float, yield_mpa: float) -> float | None:
        """K in MPa√m, or None outside the range for which it was published."""
        least_j, most_j = self.energy_range_j
        least_mpa, most_mpa = self.yield_range_mpa
        if least_j <= energy_j <= most_j and least_mpa <= yield_mpa <= most_mpa:
            return self._toughness(energy_j, yield_mpa)
        return None


def _root(name: str, factor: float, *ranges: tuple[float, float]) -> Correlation:
    energies, yields = ranges
    return Correlation(name, f"K = {factor} √Cv", energies, yields, lambda cv, _: factor * cv**0.5)


CORRELATIONS = (
    _root("Girenko", 17, (2, 150), (200, 1700)),
    _root("Logan", 20.3, (7, 37), (820, 1420)),
    _root("Sailors–Corten", 14.6, (7, 70), (410, 815)),
    _root("Sanz", 19, (5, 50), (274, 820)),
    Correlation(
        "Barsom", "K² = 45.1 Cv^1.5", (4, 82), (270, 1700), lambda cv, _: math.sqrt(45.1 * cv**1.5)
    ),
    Correlation(
        "Rolfe–Novak–Barsom",
        "(K/σy)² = 0.64 (Cv/σy − 0.01)",
        (31, 121),
        (270, 1700),
        lambda cv, strength: strength * math.sqrt(0.64 * (cv / strength - 0.01)),
    ),
    Correlation(
        "Norris",
        "J = Cv (σy + 1600)/1300",
        (22, 192),
        (447, 1696),
        lambda cv, strength: k_from_j(cv * (strength + 1600) / 1300),
    ),
    Correlation(
        "Chaudhuri",
        "log δ = 1.14 log Cv − 2.33",
        (40, 63),
        (520, 520),
        lambda cv, strength: k_from_ctod(10 ** (1.14 * math.log10(cv) - 2.33), strength),
    ),
)


def compare_correlations(energy_j: float, yield_mpa: float) -> dict[str, float | None]:
    """K in MPa√m by each published correlation, or None outside its range. For comparison only.

    >>> found = compare_correlations(25, 355)
    >>> found["Girenko"], found["Sanz"], found["Logan"]
    (85.0, 95.0, None)
    """
    require_positive({"The Charpy energy": energy_j, "The yield strength": yield_mpa})
    return {each.name: each.toughness(energy_j, yield_mpa) for each in CORRELATIONS}
