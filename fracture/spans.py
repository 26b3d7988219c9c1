"""What earlier inspections add to a flaw: the growth measured so far, and any return."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from fracture.arrays import within
from fracture.vocabulary import State


class Dimension(StrEnum):
    DEPTH = "depth"
    LENGTH = "length"


class RateBasis(StrEnum):
    """Where the rate for days that nothing counted comes from."""

    STATED = "stated"
    MEASURED = "measured"
    ASSUMED = "assumed"


@dataclass(frozen=True, slots=True)
class Starts:
    """The starts between two sizings."""

    total: float
    #: How many of the starts were not counted but worked out from `per_year`.
    estimated: float = 0.0
    per_year: float | None = None
    basis: RateBasis | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Span:
    """One dimension of a crack, from one sizing to a later one. Sizes are its own, never merged."""

    dimension: Dimension
    since: date
    until: date
    #: The crack at the first sizing, from which the model grows it.
    length_mm: float
    depth_mm: float
    depth_assumed: bool = False
    #: The dimension at the second sizing.
    after_mm: float
    starts: Starts

    @property
    def before_mm(self) -> float:
        return self.depth_mm if self.dimension is Dimension.DEPTH else self.length_mm

    @property
    def measured_mm(self) -> float:
        return round(self.after_mm - self.before_mm, 9)


@dataclass(frozen=True, slots=True)
class Clearance:
    """The clean test of a ground or welded site."""

    finding: str
    on: date
    state: State


@dataclass(frozen=True, slots=True)
class SpanCheck:
    """The growth in one dimension, measured and modelled."""

    dimension: Dimension
    measured_mm: float
    modelled_mm: float
    #: The allowance is twice the sizing error.
    allowance_mm: float
    #: What C must be multiplied by to give the measured growth. None if the model gives that
    #: much, or sizing error alone could.
    factor: float | None = None

    @property
    def excess_mm(self) -> float:
        """The growth beyond the model's and the allowance. Above zero, the crack is too fast."""
        return self.measured_mm - self.modelled_mm - self.allowance_mm

    @property
    def too_fast(self) -> bool:
        """Whether the model and sizing error together cannot explain the growth."""
        return not within(self.measured_mm - self.modelled_mm, self.allowance_mm)
