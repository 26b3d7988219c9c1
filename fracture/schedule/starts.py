"""From counter readings to a rate of starts, and from starts to a date. All ours."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from fracture.schedule.facts import Reading
from fracture.schedule.plan import Rate, RateSource

DAYS_A_YEAR = 365.25
ASSUMED_RATE = Rate(1000.0, RateSource.ASSUMED)
RATE_WINDOW_DAYS = 365
SHORTEST_RATE_WINDOW_DAYS = 90

#: Keeps floating point from taking a day off a whole number of days.
_DAY_TOLERANCE = 1e-9


@dataclass(frozen=True, slots=True)
class _Span:
    """The starts between two days, given as ordinals."""

    first: int
    last: int
    starts: float
    #: False across a change of counter, where `starts` is only the least there can have been.
    counted: bool = True

    @property
    def days(self) -> int:
        return self.last - self.first


def backward_readings(readings: Iterable[Reading]) -> list[Reading]:
    """Those lower than an earlier reading of the same counter, and not marked as replaced."""
    backward = []
    highest = 0
    for reading in _in_order(readings):
        if reading.replaced or reading.starts >= highest:
            highest = reading.starts
        else:
            backward.append(reading)
    return backward


def measured_rate(readings: Iterable[Reading]) -> float | None:
    """Starts a year over the latest year of readings. None with under 90 days of them."""
    days, starts = 0, 0.0
    for span in reversed(_spans(readings)):
        if span.counted:
            days += span.days
            starts += span.starts
        if days >= RATE_WINDOW_DAYS:
            break
    return starts * DAYS_A_YEAR / days if days >= SHORTEST_RATE_WINDOW_DAYS else None


def start_rate(planned: float | None, readings: Iterable[Reading]) -> Rate:
    """The larger of the planned and the measured rate; with neither, the design rate."""
    measured = measured_rate(readings)
    if measured is not None and (planned is None or measured > planned):
        return Rate(measured, RateSource.MEASURED)
    return ASSUMED_RATE if planned is None else Rate(planned, RateSource.PLANNED)


def starts_between(readings: Iterable[Reading], rate: Rate, a: date, b: date) -> float:
    """The starts from day `a` to day `b`; negative if `b` is the earlier."""
    if b < a:
        return -starts_between(readings, rate, b, a)
    return sum((span.starts for span in _timeline(readings, rate, a, b)), 0.0)


def day_of_starts(
    readings: Iterable[Reading], rate: Rate, since: date, starts: float, until: date
) -> date | None:
    """The day on which `starts` have accrued after `since`, or None if that is after `until`."""
    left = starts
    # A limit reached in the course of `until` still falls on that day.
    for span in _timeline(readings, rate, since, date.fromordinal(until.toordinal() + 1)):
        if span.starts >= left:
            days = span.days * left / span.starts if left > 0 else 0
            day = date.fromordinal(span.first + math.floor(days + _DAY_TOLERANCE))
            return day if day <= until else None
        left -= span.starts
    return None


def _in_order(readings: Iterable[Reading]) -> list[Reading]:
    """By day. On the day of a change, the old counter's last reading comes first."""
    readings = list(readings)
    changes = {reading.on for reading in readings if reading.replaced}
    return sorted(
        readings, key=lambda r: (r.on, r.replaced, -r.starts if r.on in changes else r.starts)
    )


def _spans(readings: Iterable[Reading]) -> list[_Span]:
    spans = []
    for before, after in pairwise(_in_order(readings)):
        rise = after.starts - before.starts
        # A counter that shows less than the one before it has counted up from zero.
        starts = rise if rise >= 0 else after.starts
        counted = rise >= 0 and not after.replaced
        spans.append(_Span(before.on.toordinal(), after.on.toordinal(), starts, counted))
    return spans


def _timeline(readings: Iterable[Reading], rate: Rate, a: date, b: date) -> Iterator[_Span]:
    """Spans that cover `a` to `b`: by the counter where it counted, elsewhere at the rate."""
    day, end = a.toordinal(), b.toordinal()

    def at_rate(days: int) -> float:
        return rate.per_year * days / DAYS_A_YEAR

    for span in _spans(readings):
        if span.last < day or span.first >= end:
            continue
        if span.first > day:
            yield _Span(day, span.first, at_rate(span.first - day))
        first, day = max(span.first, day), min(span.last, end)
        starts = span.starts if span.counted else max(span.starts, at_rate(span.days))
        yield _Span(first, day, starts * (day - first) / span.days if span.days else starts)
    if day < end:
        yield _Span(day, end, at_rate(end - day))
