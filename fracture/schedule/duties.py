"""A unit's duties and whether it may run.

The intervals are those of SINTEF TR A5557. Turning starts into dates, and the status, are ours.
"""

import calendar
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from fracture.schedule.facts import FindingState, Reading, UnitFacts
from fracture.schedule.logs import log_use
from fracture.schedule.plan import Cause, CauseKind, Duty, GovernedBy, Plan, Rate
from fracture.schedule.starts import ASSUMED_RATE, day_of_starts, start_rate
from fracture.vocabulary import DutyKind, Status, Turbine, Verdict

NDT_STARTS = 5000
NDT_YEARS = 10
CRACK_YEARS = 10
BOLT_YEARS = 1
SHRINK_BOLT_YEARS = 30
#: Above either, the guideline asks the owner to consider a shorter interval.
HIGH_STRESS_MPA = 200.0
HIGH_YIELD_MPA = 460.0

_BY_YEARS_ALONE = (Turbine.KAPLAN, Turbine.BULB)
_CONDITIONS = (CauseKind.LEFT_IN_PLACE, CauseKind.OVERDUE)
_CAUSE_ORDER = {kind: rank for rank, kind in enumerate(CauseKind)}


def plan_unit(facts: UnitFacts, as_of: date) -> Plan:
    """Every duty of the unit with its due date, and the unit's status on `as_of`."""
    rate = start_rate(facts.planned_starts_per_year, facts.counts)
    duties = sorted(
        (*_finding_duties(facts, rate, as_of), *_unit_duties(facts, rate, as_of)),
        key=lambda duty: duty.due,
    )
    if facts.deferrals:
        duties = [_with_deferral(duty, facts) for duty in duties]
    causes = [cause for finding in facts.findings for cause in _finding_causes(finding, as_of)]
    causes += (
        Cause(kind=CauseKind.OVERDUE, duty=duty.kind, finding=duty.finding)
        for duty in duties
        if duty.overdue and duty.kind is not DutyKind.WORK
    )
    causes.sort(key=lambda cause: _CAUSE_ORDER[cause.kind])
    return Plan(
        as_of=as_of, status=_status(causes), causes=tuple(causes), duties=tuple(duties), rate=rate
    )


def open_work(finding: FindingState, as_of: date) -> Verdict | None:
    """The work that is open on that day: none while a decision with an expiry still runs."""
    closed = finding.closed_until is not None and as_of <= finding.closed_until
    return None if closed else finding.work


def add_years(day: date, years: int) -> date:
    """Calendar years on.

    >>> add_years(date(2024, 2, 29), 10)
    datetime.date(2034, 2, 28)
    """
    year = day.year + years
    return date(year, day.month, min(day.day, calendar.monthrange(year, day.month)[1]))


def _with_deferral(duty: Duty, facts: UnitFacts) -> Duty:
    """The duty's last deferral counts, unless the due date has since moved past it."""
    for each in reversed(facts.deferrals):
        if (each.duty, each.finding, each.since) == (duty.kind, duty.finding, duty.since):
            moot = duty.since is not None and each.until <= duty.due
            return duty if moot else replace(duty, deferred=each)
    return duty


def _unit_duties(facts: UnitFacts, rate: Rate, as_of: date) -> Iterator[Duty]:
    yield _ndt_duty(facts, rate, as_of)
    if facts.turbine is Turbine.PELTON:
        yield _recurring(DutyKind.BOLT_RETIGHTENING, facts, rate, as_of, BOLT_YEARS)
    if facts.turbine is Turbine.FRANCIS and facts.split_stay_ring:
        yield _recurring(DutyKind.SHRINK_BOLT_UT, facts, rate, as_of, SHRINK_BOLT_YEARS)


def _ndt_duty(facts: UnitFacts, rate: Rate, as_of: date) -> Duty:
    rule_starts = None if facts.turbine in _BY_YEARS_ALONE else NDT_STARTS
    starts = min((n for n in (rule_starts, facts.interval_starts) if n is not None), default=None)
    years = NDT_YEARS if facts.interval_years is None else min(NDT_YEARS, facts.interval_years)
    return replace(
        _recurring(DutyKind.NDT, facts, rate, as_of, years, starts),
        uncovered=facts.uncovered,
        shortened=(starts, years) != (rule_starts, NDT_YEARS),
        consider_shorter=(facts.highest_stress_mpa or 0) > HIGH_STRESS_MPA
        or (facts.highest_yield_mpa or 0) > HIGH_YIELD_MPA,
    )


def _recurring(
    kind: DutyKind, facts: UnitFacts, rate: Rate, as_of: date, years: int, starts: int | None = None
) -> Duty:
    if kind in facts.last_done:
        return _after(facts.last_done[kind], kind, facts, rate, as_of, years, starts)
    since = facts.commissioned
    if isinstance(since, int):
        since = date(since, 1, 1)
    duty = _after(since, kind, facts, rate, as_of, years, starts)
    if since is not None and facts.readings and since < min(each.on for each in facts.readings):
        # A counter's total proves that many starts since commissioning, whatever the rate says.
        counted = replace(facts, readings=(Reading(since, 0), *facts.readings))
        by_counter = _after(since, kind, counted, rate, as_of, years, starts)
        duty = min(duty, by_counter, key=lambda each: each.due)
    return replace(duty, from_commissioning=since is not None)


def _after(
    since: date | None,
    kind: DutyKind,
    facts: UnitFacts,
    rate: Rate,
    as_of: date,
    years: int,
    starts: int | None,
) -> Duty:
    """The duty that falls due so many years or starts after `since`, whichever comes first."""
    due, governed_by = as_of, GovernedBy.NO_RECORD
    if since is not None:
        due, governed_by = add_years(since, years), GovernedBy.YEARS
        if starts is not None and (day := day_of_starts(facts.counts, rate, since, starts, due)):
            due, governed_by = day, GovernedBy.STARTS
    return Duty(
        kind=kind,
        due=due,
        governed_by=governed_by,
        overdue=since is None or due < as_of,
        since=since,
        interval_starts=starts,
        interval_years=years,
        rate=None if starts is None else rate,
        logs=log_use(facts.logged, since, due) if since and starts is not None else None,
    )


def _finding_duties(facts: UnitFacts, rate: Rate, as_of: date) -> Iterator[Duty]:
    # Counters stick, so a low measured rate alone does not put off the test of a known crack.
    if facts.planned_starts_per_year is None and rate.per_year < ASSUMED_RATE.per_year:
        rate = ASSUMED_RATE
    for finding in facts.findings:
        if work := open_work(finding, as_of):
            due = finding.work_since or as_of
            yield Duty(
                kind=DutyKind.WORK,
                due=due,
                governed_by=GovernedBy.FINDING,
                overdue=due < as_of,
                since=finding.work_since,
                finding=finding.id,
                work=work,
            )
        elif (starts := finding.leave_starts) is not None:
            duty = _after(finding.sized_on, DutyKind.CRACK, facts, rate, as_of, CRACK_YEARS, starts)
            yield replace(duty, finding=finding.id)


def _finding_causes(finding: FindingState, as_of: date) -> Iterator[Cause]:
    if finding.critical:
        yield Cause(kind=CauseKind.CRITICAL, finding=finding.id)
    if work := open_work(finding, as_of):
        yield Cause(kind=CauseKind.WORK_OPEN, finding=finding.id, work=work)
    elif finding.leave_starts is not None:
        yield Cause(kind=CauseKind.LEFT_IN_PLACE, finding=finding.id)
    if not finding.assessable:
        yield Cause(kind=CauseKind.CANNOT_BE_ASSESSED, finding=finding.id)
    if finding.stale:
        yield Cause(kind=CauseKind.STALE, finding=finding.id)


def _status(causes: list[Cause]) -> Status:
    if any(cause.kind not in _CONDITIONS for cause in causes):
        return Status.HOLD
    return Status.CONDITIONAL if causes else Status.CLEAR
