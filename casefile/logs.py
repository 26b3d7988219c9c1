"""The starts in an operating log, with all that qualifies the count."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import groupby
from typing import IO

import numpy as np

from fracture.loads.starts import StartCounter, default_threshold
from tabular.dates import DateOrder
from tabular.logs import Assumed, Chunk, Coverage, Series, Skip, Span, read_log
from tabular.logs.series import Floats
from tabular.numbers import DecimalMark


@dataclass(frozen=True, slots=True, kw_only=True)
class SeriesStarts:
    """Times are in seconds. If the log is `dated`, `moment` turns one into a date and time."""

    name: str
    starts: int
    start_times: Floats
    threshold: float
    #: The stretches that were logged, and the gaps between them.
    covered: list[Span]
    gaps: list[Span]
    #: The number of samples left out, by reason.
    skipped: Mapping[Skip, int]
    dated: bool
    samples: int
    #: The smallest and the largest magnitude.
    least: float
    peak: float
    assumed: frozenset[Assumed]


def moment(time_s: float) -> datetime:
    """A dated log's time. One that gives no zone is taken to be in UTC."""
    return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=float(time_s))


def count_starts(
    stream: IO[bytes],
    *,
    threshold: float | None = None,
    columns: Collection[str] | None = None,
    progress: Callable[[int], None] | None = None,
    date_order: DateOrder | None = None,
    decimal: DecimalMark | None = None,
) -> list[SeriesStarts]:
    """Every series, or those in `columns`, in the order of the file. Raises InputError."""
    chunks = read_log(
        stream, columns=columns, progress=progress, date_order=date_order, decimal=decimal
    )
    return starts_in(chunks, threshold)


def starts_in(chunks: Iterable[Chunk], threshold: float | None = None) -> list[SeriesStarts]:
    by_series = groupby(chunks, lambda chunk: chunk.series)
    return [_count(series, own, threshold) for series, own in by_series]


def _count(series: Series, chunks: Iterable[Chunk], threshold: float | None) -> SeriesStarts:
    counter = StartCounter(default_threshold(series.peak) if threshold is None else threshold)
    coverage, found, samples, least = Coverage(), [], 0, series.peak
    for chunk in chunks:
        found.append(chunk.times[counter.feed(chunk.values)])
        coverage.add(chunk.times)
        samples += len(chunk.values)
        least = float(np.abs(chunk.values).min(initial=least))
    start_times = np.concatenate(found)
    return SeriesStarts(
        name=series.name,
        starts=len(start_times),
        start_times=start_times,
        threshold=counter.threshold,
        covered=coverage.covered(),
        gaps=coverage.gaps(),
        skipped=dict(+series.skipped),
        dated=series.dated,
        samples=samples,
        least=least,
        peak=series.peak,
        assumed=frozenset(series.assumed),
    )
