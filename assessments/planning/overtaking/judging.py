"""Whether a unit has had a cause that its release did not know of. No database and no clock."""

from bisect import bisect_left
from collections.abc import Collection, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from fracture.schedule import Cause, CauseKind, UnitFacts, plan_unit


class Period(NamedTuple):
    """Facts that held from this day up to and including the first day of the next period."""

    start: date
    facts: UnitFacts


class Overtaken(NamedTuple):
    since: date
    causes: tuple[Cause, ...]


class Judgement(NamedTuple):
    overtaken: Overtaken | None
    #: The release's own causes that have lasted. One that ended and comes back is a new cause.
    accepted: frozenset[Cause]


def judge(accepted: Collection[Cause], periods: Sequence[Period], today: date) -> Judgement:
    lasting = frozenset(accepted)
    ends = [*(period.start for period in periods[1:]), today]
    for (start, facts), end in zip(periods, ends, strict=True):
        if start > end:
            continue
        if start < end:
            lasting = lasting.intersection(_causes(facts, start))
        causes = _causes(facts, end)
        if not lasting.issuperset(causes):
            return Judgement(_first_overtaken(facts, lasting, start, end), lasting)
        lasting = frozenset(causes)
    return Judgement(None, lasting)


def _first_overtaken(
    facts: UnitFacts, accepted: frozenset[Cause], start: date, end: date
) -> Overtaken:
    """Time alone never makes a unit milder, so the first day can be found by halving."""

    def new_causes(days: int) -> tuple[Cause, ...]:
        causes = _causes(facts, start + timedelta(days))
        return tuple(cause for cause in causes if cause not in accepted)

    days = bisect_left(range((end - start).days), True, key=lambda days: bool(new_causes(days)))
    return Overtaken(start + timedelta(days), new_causes(days))


def _causes(facts: UnitFacts, day: date) -> list[Cause]:
    """A stale result says nothing about the metal, so only what replaces it can overtake."""
    return [cause for cause in plan_unit(facts, day).causes if cause.kind is not CauseKind.STALE]
