"""From counter readings and logs to a rate of starts, and from starts to a date. All ours."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from fracture.schedule.facts import Count, Logged, Reading
from fracture.schedule.logs import by_day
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
    #: Where logs speak: the starts by the end of each day. Otherwise they are spread evenly.
    totals: NDArray[np.float64] | None = None

    @property
    def days(self) -> int:
        return self.last - self.first

    def day_of(self, starts: float) -> int:
        if self.totals is not None:
            return self.first + int(np.searchsorted(self.totals, starts - _DAY_TOLERANCE))
        days = self.days * starts / self.starts if starts > 0 else 0
        return self.first + math.floor(days + _DAY_TOLERANCE)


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


def split_counts(counts: Iterable[Count]) -> tuple[list[Reading], Logged | None]:
    counts = list(counts)
    logs = [each for each in counts if isinstance(each, Logged)]
    if len(logs) > 1:
        raise ValueError("Give a unit's logs as one Logged: merge_logs counts their overlaps once.")
    return [each for each in counts if isinstance(each, Reading)], logs[0] if logs else None


def measured_rate(readings: Iterable[Count]) -> float | None:
    """Starts a year over the latest year on record. None with under 90 days on record.

    Logs may raise the counter's rate, and never lower it.
    """
    rate = _measured(readings)
    return rate.per_year if rate else None


def start_rate(planned: float | None, readings: Iterable[Count]) -> Rate:
    """The larger of the planned and the measured rate; with neither, the design rate."""
    measured = _measured(readings)
    if measured is not None and (planned is None or measured.per_year > planned):
        return measured
    return ASSUMED_RATE if planned is None else Rate(planned, RateSource.PLANNED)


def starts_between(readings: Iterable[Count], rate: Rate, a: date, b: date) -> float:
    """The starts from day `a` to day `b`; negative if `b` is the earlier."""
    if b < a:
        return -starts_between(readings, rate, b, a)
    return sum((span.starts for span in _timeline(readings, rate, a, b)), 0.0)


def day_of_starts(
    readings: Iterable[Count], rate: Rate, since: date, starts: float, until: date
) -> date | None:
    """The day on which `starts` have accrued after `since`, or None if that is after `until`."""
    left = starts
    # A limit reached in the course of `until` still falls on that day.
    for span in _timeline(readings, rate, since, date.fromordinal(until.toordinal() + 1)):
        if span.starts >= left:
            day = date.fromordinal(span.day_of(left))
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


def _measured(counts: Iterable[Count]) -> Rate | None:
    if not counts:
        return None
    readings, logged = split_counts(counts)
    spans = [span for span in _spans(readings) if span.counted]
    rates = []
    if (rate := _latest_rate([(span.days, span.starts) for span in spans])) is not None:
        rates.append(Rate(rate, RateSource.MEASURED))
    if logged and (rate := _latest_rate(list(_watched(spans, logged)))) is not None:
        rates.append(Rate(rate, RateSource.MEASURED, from_logs=True))
    return max(rates, key=lambda each: each.per_year, default=None)


def _latest_rate(watched: Sequence[tuple[float, float]]) -> float | None:
    """From the days and starts of each stretch on record, oldest first."""
    days = starts = 0.0
    for more_days, more_starts in reversed(watched):
        days += more_days
        starts += more_starts
        if days >= RATE_WINDOW_DAYS:
            break
    return starts * DAYS_A_YEAR / days if days >= SHORTEST_RATE_WINDOW_DAYS else None


def _watched(counted: Sequence[_Span], logged: Logged) -> Iterator[tuple[float, float]]:
    """The days and starts of the counter's spans, and elsewhere of what the logs cover."""

    def by_logs(first: int, end: int) -> Iterator[tuple[float, float]]:
        starts, unseen = by_day(logged, first, end)
        return zip((1 - unseen).tolist(), starts.tolist(), strict=True)

    day = logged.first.toordinal()
    for span in counted:
        if _missed_starts(span, logged):
            continue
        yield from by_logs(day, span.first)
        yield span.days, span.starts
        day = max(day, span.last)
    yield from by_logs(day, logged.last.toordinal() + 1)


def _missed_starts(span: _Span, logged: Logged) -> bool:
    """A counter that shows fewer than the logs says nothing of their gaps either."""
    return bool(by_day(logged, span.first, span.last)[0].sum() > span.starts)


def _timeline(counts: Iterable[Count], rate: Rate, a: date, b: date) -> Iterator[_Span]:
    """Spans that cover `a` to `b`: by the counter and the logs, and at the rate where neither is.

    This is the one place where the two are merged into a count.
    """
    readings, logged = split_counts(counts)
    day, end = a.toordinal(), b.toordinal()
    for span in _spans(readings) if readings else ():
        if span.last < day or span.first >= end:
            continue
        yield from _beyond_counter(day, span.first, logged, rate)
        first, day = max(span.first, day), min(span.last, end)
        yield _within_counter(span, first, day, logged, rate)
    yield from _beyond_counter(day, end, logged, rate)


def _beyond_counter(first: int, end: int, logged: Logged | None, rate: Rate) -> Iterator[_Span]:
    if logged:
        low, high = max(first, logged.first.toordinal()), min(end, logged.last.toordinal() + 1)
        if low < high:
            yield from _beyond_counter(first, low, None, rate)
            starts, unseen = by_day(logged, low, high)
            yield _daily(low, np.cumsum(starts + unseen * _at_rate(rate, 1)))
            first = high
    if first < end:
        yield _Span(first, end, _at_rate(rate, end - first))


def _within_counter(span: _Span, first: int, end: int, logged: Logged | None, rate: Rate) -> _Span:
    """The part of a counter's span from `first` to `end`."""
    if logged and first < end:
        starts, unseen = by_day(logged, span.first, span.last)
        if starts.any() or unseen.min() < 1:
            left_over = span.starts - starts.sum()
            if span.counted and left_over >= 0:
                in_gaps = left_over / max(unseen.sum(), 1)
            else:
                in_gaps = _at_rate(rate, 1)
            by_logs = np.cumsum((starts + unseen * in_gaps)[first - span.first : end - span.first])
            by_counter = span.starts * np.arange(1, end - first + 1) / span.days
            return _daily(first, np.maximum(by_logs, by_counter))
    total = span.starts if span.counted else max(span.starts, _at_rate(rate, span.days))
    return _Span(first, end, total * (end - first) / span.days if span.days else total)


def _daily(first: int, totals: NDArray[np.float64]) -> _Span:
    return _Span(first, first + len(totals), float(totals[-1]), totals=totals)


def _at_rate(rate: Rate, days: int) -> float:
    return rate.per_year * days / DAYS_A_YEAR
