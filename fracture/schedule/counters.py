"""What a start counter's readings show about the counter itself. All ours."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from fracture.schedule.facts import Reading

#: Equal readings further apart than this mean a stuck counter.
LONGEST_STANDSTILL_DAYS = 180


@dataclass(frozen=True, slots=True)
class StuckRun:
    """A time in which the counter showed `starts` at every reading, from `first` to `last`."""

    first: date
    last: date
    starts: int

    @property
    def days(self) -> int:
        return (self.last - self.first).days


def in_order(readings: Iterable[Reading]) -> list[Reading]:
    """The readings by day. When a counter is replaced, the old one's last reading comes first."""
    readings = list(readings)
    changes = {reading.on for reading in readings if reading.replaced}
    return sorted(
        readings, key=lambda r: (r.on, r.replaced, -r.starts if r.on in changes else r.starts)
    )


def backward_readings(readings: Iterable[Reading]) -> list[Reading]:
    """The readings below an earlier one of the same counter, unless marked as replaced."""
    backward = []
    highest = 0
    for reading in in_order(readings):
        if reading.replaced or reading.starts >= highest:
            highest = reading.starts
        else:
            backward.append(reading)
    return backward


def stuck_runs(readings: Iterable[Reading]) -> list[StuckRun]:
    """One counter's runs of equal readings over more than 180 days, the oldest first.

    A run whose last reading is marked `idle` is a standstill, and is left out.

    >>> [run.days for run in stuck_runs(Reading(date(year, 1, 1), 70) for year in (2022, 2023))]
    [365]
    """
    runs: list[list[Reading]] = []
    for reading in in_order(readings):
        if runs and not reading.replaced and reading.starts == runs[-1][0].starts:
            runs[-1].append(reading)
        else:
            runs.append([reading])
    return [
        StuckRun(run[0].on, run[-1].on, run[0].starts)
        for run in runs
        if (run[-1].on - run[0].on).days > LONGEST_STANDSTILL_DAYS and not run[-1].idle
    ]
