"""One pass over a log's text into a spool, and then each series out of it in order."""

from collections.abc import Collection, Iterator
from tempfile import SpooledTemporaryFile
from typing import IO, TYPE_CHECKING, Any

import numpy as np

from tabular.dates import DateOrder
from tabular.faults import InputError
from tabular.logs.layout import Layout, find_layout
from tabular.logs.ordering import in_order
from tabular.logs.series import FAULTS, Chunk, Series
from tabular.logs.source import Progress, Source, open_sources
from tabular.logs.spool import Spool, Track
from tabular.numbers import DecimalMark
from tabular.sheets import MAX_COLUMNS, refusal
from tabular.text import quoted

if TYPE_CHECKING:
    from tabular.logs.cells import Rows

CHUNK_CELLS = 1_500_000
_SPOOLED_IN_MEMORY_BYTES = 16 * 1024**2
_NAMES_SHOWN = 20


def read_log(
    stream: IO[bytes],
    *,
    columns: Collection[str] | None = None,
    progress: Progress | None = None,
    date_order: DateOrder | None = None,
    decimal: DecimalMark | None = None,
    chunk_cells: int = CHUNK_CELLS,
) -> Iterator[Chunk]:
    """Each series in turn, oldest first and with overlaps once, in one or more chunks.

    A chunk may be empty. `columns` picks series by name, in any case, and `progress` is told the
    bytes read so far. Raises InputError.
    """
    with open_sources(stream) as sources, SpooledTemporaryFile(_SPOOLED_IN_MEMORY_BYTES) as file:
        source, layout = _first_log(sources, date_order, decimal)
        from tabular.logs.cells import read_rows  # A refusal need not wait for pandas.

        spool = Spool(file)
        sorter = _Sorter(layout, spool, columns)
        for rows in read_rows(source.text(progress), layout, chunk_cells):
            sorter.add(rows)
        sorter.check_all_found()
        for track in sorter.tracks():
            yield from in_order(track, spool, dated=layout.dated, size=chunk_cells // 6)


def _first_log(
    sources: list[Source], date_order: DateOrder | None, decimal: DecimalMark | None
) -> tuple[Source, Layout]:
    refusals = []
    for source in sources:
        try:
            return source, find_layout(source, date_order, decimal)
        except InputError as error:
            refusals.append(error)
    raise refusals[0]


class _Sorter:
    """Sends each cell to its series."""

    def __init__(self, layout: Layout, spool: Spool, wanted: Collection[str] | None) -> None:
        self._layout, self._spool = layout, spool
        self._wanted = (
            None if wanted is None else {name.strip().casefold(): name for name in wanted}
        )
        self._names: list[str] = []
        #: Each tag's track, and its series by column. A wide log has one tag, with no name.
        self._tags: dict[str, tuple[Track, dict[int, Series]]] = {}
        if not layout.tags:
            self._open("")
            self.check_all_found()

    def add(self, rows: "Rows") -> None:
        cells: dict[int, Any] = {}
        groups: Any = rows.by_tag() if self._layout.tags else [("", slice(None))]
        for tag, own in groups:
            times = rows.times[own]
            timed: Any = slice(None) if not np.isnan(times).any() else ~np.isnan(times)
            has_times = len(times[timed]) > 0
            if not has_times and self._is_stray(tag):
                continue
            track, columns = self._tags.get(tag) or self._open(tag)
            if columns and has_times:
                track.add_times(times[timed], self._spool)
            for column, series in columns.items():
                values, faults = cells.get(column) or cells.setdefault(column, rows.values(column))
                _count_faults(series, faults[own])
                if has_times:
                    usable = values[own][timed]
                    series.peak = float(np.fmax.reduce(np.abs(usable), initial=series.peak))
                    track.values[series].append(self._spool.put(usable))

    def tracks(self) -> list[Track]:
        return [track for track, columns in self._tags.values() if columns]

    def check_all_found(self) -> None:
        found = {name.casefold() for name in self._names}
        for key, name in (self._wanted or {}).items():
            if key not in found:
                names = ", ".join(map(quoted, self._names[:_NAMES_SHOWN]))
                more = "…" if len(self._names) > _NAMES_SHOWN else "."
                raise refusal("The log has no such series.", f"It has {names}{more}", value=name)

    def _is_stray(self, tag: str) -> bool:
        """Whether a tag is really a footer, or the header again where two exports were joined."""
        layout = self._layout
        heading = " ".join(layout.head.headings[column] for column in layout.tags)
        return bool(layout.tags) and tag in ("", heading)

    def _open(self, tag: str) -> tuple[Track, dict[int, Series]]:
        if len(self._tags) >= MAX_COLUMNS:
            raise refusal(f"The log has more than {MAX_COLUMNS:,} tags.", "Export fewer tags.")
        layout, columns = self._layout, {}
        for column, heading in layout.values.items():
            name = tag if tag and len(layout.values) == 1 else f"{tag} {heading}".strip()
            self._names.append(name)
            if self._wanted is None or name.casefold() in self._wanted:
                columns[column] = Series(name, layout.dated, assumed=set(layout.assumed))
        self._tags[tag] = Track({series: [] for series in columns.values()}), columns
        return self._tags[tag]


def _count_faults(series: Series, faults: Any) -> None:
    if faults.any():
        counts = np.bincount(faults, minlength=len(FAULTS)).tolist()
        series.skipped.update({why: n for why, n in zip(FAULTS, counts, strict=True) if why and n})
