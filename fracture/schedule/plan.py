"""A unit's duties and status on one day."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from fracture.schedule.facts import Deferred, Uncovered
from fracture.values import value_class
from fracture.vocabulary import DutyKind, Status, Verdict

_INSPECTIONS = (DutyKind.NDT, DutyKind.CRACK)


class RateSource(StrEnum):
    PLANNED = "planned"
    MEASURED = "measured"
    ASSUMED = "assumed"


@value_class()
class Rate:
    per_year: float
    source: RateSource
    #: Operating logs gave a measured rate above any that the counter gives.
    from_logs: bool = False


@dataclass(frozen=True, slots=True)
class LogUse:
    """What operating logs say of one duty's interval, between the days `first` and `last`."""

    starts: int
    covered_days: float
    gap_days: float
    first: date
    last: date


class GovernedBy(StrEnum):
    STARTS = "starts"
    YEARS = "years"
    #: Open work is due on the day that it was found.
    FINDING = "finding"
    #: With no last date and no commissioning date, a duty is due now.
    NO_RECORD = "no_record"


@value_class(kw_only=True)
class Duty:
    kind: DutyKind
    due: date
    governed_by: GovernedBy
    overdue: bool
    #: The day that the interval runs from, and whether that is the unit's commissioning.
    since: date | None = None
    from_commissioning: bool = False
    interval_starts: int | None = None
    interval_years: int | None = None
    shortened: bool = False
    #: High stress or strength: the guideline asks the owner to consider a shorter interval.
    consider_shorter: bool = False
    rate: Rate | None = None
    #: For `work` and `crack`: the finding's id, and for `work` what is to be done.
    finding: str | None = None
    work: Verdict | None = None
    #: Changes neither `due` nor `overdue`.
    deferred: Deferred | None = None
    uncovered: Uncovered | None = None
    logs: LogUse | None = None


class CauseKind(StrEnum):
    CRITICAL = "critical"
    WORK_OPEN = "work_open"
    CANNOT_BE_ASSESSED = "cannot_be_assessed"
    STALE = "stale"
    LEFT_IN_PLACE = "left_in_place"
    OVERDUE = "overdue"


@value_class(kw_only=True)
class Cause:
    """One reason why a unit is not clear."""

    kind: CauseKind
    finding: str | None = None
    duty: DutyKind | None = None
    work: Verdict | None = None


@value_class(kw_only=True)
class Plan:
    as_of: date
    status: Status
    causes: tuple[Cause, ...]
    #: Earliest first.
    duties: tuple[Duty, ...]
    rate: Rate

    @property
    def next_inspection(self) -> Duty:
        """The first duty that needs an inspector: the unit's NDT, or a crack left in place."""
        return next(duty for duty in self.duties if duty.kind in _INSPECTIONS)

    @property
    def next_duty(self) -> Duty:
        """The first duty other than open work."""
        return next(duty for duty in self.duties if duty.kind is not DutyKind.WORK)

    def duty(self, kind: DutyKind, finding: str | None = None) -> Duty | None:
        return next((d for d in self.duties if d.kind is kind and d.finding == finding), None)
