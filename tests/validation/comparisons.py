"""A comparison with an outside value. Each is both a test and a row of the manual's page."""

import csv
from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from datetime import date
from pathlib import Path
from typing import NamedTuple

DATA = Path(__file__).parents[3] / "shared" / "data"

GUIDELINE = "guideline"
SEPARATE = "separate"


class Outcome(NamedTuple):
    holds: bool
    cells: tuple[str, str]


def shown(number, places, sign="-"):
    rounded = round(float(number), places)
    return (f"{rounded:{sign},.{places}f}" if rounded else f"{0:.{places}f}").replace("-", "−")


@dataclass(frozen=True)
class Figure:
    """One value, as its source prints it. The default tolerance is half its last digit."""

    case: str
    source: str
    printed: str
    ours: Callable[[], float]
    within: float | None = None
    _: KW_ONLY
    needs: str | None = None

    @property
    def places(self):
        return len(self.printed.partition(".")[2])

    @property
    def tolerance(self):
        return 0.5 / 10**self.places if self.within is None else self.within

    @property
    def stated(self):
        tolerance = f"±{self.tolerance:g}" if self.tolerance else "exact"
        return self.case, self.source, shown(self.printed, self.places), tolerance

    def compare(self):
        ours, places = self.ours(), self.places + bool(self.tolerance)
        difference = ours - float(self.printed)
        cells = shown(ours, places), shown(difference, places, "+")
        return Outcome(abs(difference) <= self.tolerance, cells)


@dataclass(frozen=True)
class DueDate:
    """A date and what governs it, which must both be the same."""

    case: str
    source: str
    due: str
    governed_by: str
    ours: Callable[[], tuple[date, str]]
    needs = None

    @property
    def stated(self):
        return self.case, self.source, f"{self.due}, by {self.governed_by}", "exact"

    def compare(self):
        due, governed_by = self.ours()
        days = (due - date.fromisoformat(self.due)).days
        cells = f"{due}, by {governed_by}", f"{shown(days, 0, '+')} days"
        return Outcome((days, governed_by) == (0, self.governed_by), cells)


@dataclass(frozen=True)
class Series:
    """Many values, as pairs of theirs and ours. With no tolerance they must be equal."""

    case: str
    source: str
    pairs: Callable[[], Iterable[tuple]]
    _: KW_ONLY
    per_cent: float | None = None
    within: float | None = None
    needs: str | None = None

    @property
    def stated(self):
        return self.case, self.source, self._amount(self.per_cent or self.within, "±")

    def _amount(self, size, prefix=""):
        if size is None:
            return "exact"
        return prefix + f"{size:.9f}".rstrip("0").rstrip(".") + ("%" if self.per_cent else "")

    def _difference(self, theirs, ours):
        if theirs == ours:
            return 0
        return 100 * abs(ours / theirs - 1) if self.per_cent else abs(ours - theirs)

    def compare(self):
        pairs, tolerance = list(self.pairs()), self.per_cent or self.within
        if tolerance is None:
            wrong = sum(theirs != ours for theirs, ours in pairs)
            worst = f"{wrong} differ" if wrong else "none"
            return Outcome(bool(pairs) and not wrong, (f"{len(pairs):,}", worst))
        differences = [self._difference(*pair) for pair in pairs]
        # One digit, and nothing under a tenth of the tolerance, is the same on every machine.
        worst = self._amount(float(f"{max(differences):.1g}"))
        if max(differences) < tolerance / 10:
            worst = self._amount(tolerance / 10, "under ")
        return Outcome(all(each <= tolerance for each in differences), (f"{len(pairs):,}", worst))


class Section(NamedTuple):
    title: str
    text: str
    comparisons: list


def is_available(comparison):
    return comparison.needs is None or (DATA / comparison.needs).exists()


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
