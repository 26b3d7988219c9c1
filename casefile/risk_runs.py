"""What a stored risk run asked and answered, as plain data that is kept for good."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import TYPE_CHECKING

from fracture.schedule.starts import DAYS_A_YEAR
from fracture.vocabulary import Method

if TYPE_CHECKING:
    from fracture.risk import FailureCurve

#: A curve has this many equal steps after the run's day.
STEPS = 20


@dataclass(frozen=True, slots=True, kw_only=True)
class StoredQuestion:
    """What a run was asked. Defaults are written out, so that a new one cannot change the run."""

    samples: int
    seed: int
    years: int
    target: float
    #: The longest interval assumes inspection by this method.
    method: Method
    mt_size_90_mm: float | None = None
    ut_size_90_mm: float | None = None
    plan_interval_starts: int
    low_starts_per_year: float
    high_starts_per_year: float
    vary: tuple[str, ...] = ()
    #: These are the numbers of a `fracture.risk.Scatter`, by name.
    scatter: Mapping[str, float]

    def steps_in_years(self) -> list[float]:
        return [self.years * step / STEPS for step in range(STEPS + 1)]


@dataclass(frozen=True, slots=True)
class Chance:
    """A probability of failure with its 95% interval. With no `failures`, only `high` counts."""

    probability: float
    low: float
    high: float
    failures: int


@dataclass(frozen=True, slots=True, kw_only=True)
class PlanOutcome:
    grind_now: bool
    method: Method
    interval_starts: int | None
    starts_per_year: float
    chance: Chance


@dataclass(frozen=True, slots=True, kw_only=True)
class RiskOutcome:
    """What a run found for one finding, or for a unit's findings together."""

    #: Starts count from the run's day, and `chances` has the chance of failure by each.
    starts: tuple[float, ...]
    chances: tuple[Chance, ...]
    shares: Mapping[str, float] = field(default_factory=dict)
    plans: tuple[PlanOutcome, ...] = ()
    #: This is None if no interval can be shown to meet the target.
    longest_interval_starts: int | None
    assumptions: tuple[str, ...] = ()

    @property
    def at_end(self) -> Chance:
        return self.chances[-1]


@dataclass(frozen=True, slots=True, kw_only=True)
class FindingRisk:
    id: str
    starts_since_sized: float
    at_end: Chance | None = None
    assumptions: tuple[str, ...] = ()
    problem: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class RiskRecord:
    """One unit of a run, as its report shows it."""

    run: int
    as_of: date
    #: A report that was frozen before method 5 has None here.
    method_version: str | None = None
    question: StoredQuestion
    starts_per_year: float
    outcome: RiskOutcome
    findings: tuple[FindingRisk, ...]


def day_after(as_of: date, years: float) -> date:
    return as_of + timedelta(days=round(years * DAYS_A_YEAR))


def as_curve(starts: Sequence[float], chances: Sequence[Chance]) -> "FailureCurve":
    """Rebuild a curve for drawing or combining, neither of which needs the number of samples."""
    # Import late, since `fracture.risk` loads scipy, which would slow every use of a dossier.
    from fracture.risk import FailureCurve

    return FailureCurve(
        starts=tuple(starts),
        probability=tuple(each.probability for each in chances),
        low=tuple(each.low for each in chances),
        high=tuple(each.high for each in chances),
        failures=tuple(each.failures for each in chances),
        samples=0,
    )
