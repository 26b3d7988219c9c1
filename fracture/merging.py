"""Joining surface cracks that lie close together on one line.

Two join when the gap between them is at most the shorter length (ours). Joining only lengthens
cracks and narrows gaps, so the order in which pairs are taken cannot change the outcome.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from fracture.arrays import DECIMALS, Flags, Floats, within
from fracture.flaw import Flaw
from fracture.sizing import Sizes


class Group(NamedTuple):
    """Cracks that act as one."""

    members: list[int]
    #: The members that are assessed at this group's size.
    assessed: list[int]


@dataclass(slots=True)
class _Span:
    start: float
    end: float
    rows: list[int]
    #: The crack's id while it stands alone and must keep apart from its other measurements.
    id: str | None = None


def find_groups(flaws: Sequence[Flaw], position_mm: Floats, may_join: Flags) -> list[Group]:
    """The groups of two or more among the flaws that may join and have a line and a position."""
    lines: defaultdict[str, list[int]] = defaultdict(list)
    for row in np.flatnonzero(may_join & ~np.isnan(position_mm)).tolist():
        if (line := flaws[row].line) is not None:
            lines[line].append(row)
    return [
        group
        for rows in lines.values()
        if len(rows) > 1
        for members in _join(flaws, rows)
        for group in _keep_repeats_apart(flaws, members)
    ]


def merge(sizes: Sizes, position_mm: Floats, groups: Sequence[Group]) -> Sizes:
    """The sizes with each group's in place of its members' own."""
    if not groups:
        return sizes
    members = np.array([row for group in groups for row in group.members])
    firsts = np.cumsum([0, *(len(group.members) for group in groups[:-1])])
    rows = np.array([row for group in groups for row in group.assessed])
    counts = [len(group.assessed) for group in groups]

    def over_group(combine: np.ufunc, values: Floats | Flags) -> Floats:
        return np.repeat(combine.reduceat(values[members], firsts), counts)

    start = over_group(np.minimum, position_mm)
    end = over_group(np.maximum, position_mm + sizes.length_mm)
    longest = over_group(np.maximum, sizes.length_mm)
    merged = sizes.take(np.arange(position_mm.size))
    merged.length_mm[rows] = np.maximum(np.round(end - start, DECIMALS), longest)
    merged.given_depth_mm[rows] = over_group(np.fmax, sizes.given_depth_mm)
    merged.measured[rows] = over_group(np.logical_and, sizes.measured)
    merged.instrumented[rows] = over_group(np.logical_and, sizes.instrumented)
    return merged


def _keep_repeats_apart(flaws: Sequence[Flaw], members: list[int]) -> Iterator[Group]:
    """Regroup cracks that were joined regardless of their ids.

    A crack measured twice is assessed once for each measurement, as if the other did not exist.
    Its neighbours meet both.
    """
    by_id: defaultdict[str | None, list[int]] = defaultdict(list)
    for row in members:
        by_id[flaws[row].id].append(row)
    repeats = {name: rows for name, rows in by_id.items() if name is not None and len(rows) > 1}
    if not repeats:
        yield Group(members, members)
        return
    for name, rows in repeats.items():
        others = [row for row in members if flaws[row].id != name]
        for row in rows:
            joined = _join(flaws, [row, *others], by_id=True)
            yield from (Group(group, [row]) for group in joined if row in group)
    if len(repeats) < len(by_id):
        for group in _join(flaws, members, by_id=True):
            if once := [row for row in group if flaws[row].id not in repeats]:
                yield Group(group, once)


def _join(flaws: Sequence[Flaw], rows: Iterable[int], *, by_id: bool = False) -> list[list[int]]:
    spans = []
    for row in rows:
        flaw = flaws[row]
        start = flaw.position_mm or 0.0
        spans.append(_Span(start, start + flaw.length_mm, [row], flaw.id if by_id else None))
    settled: list[_Span] = []
    for span in sorted(spans, key=attrgetter("start")):
        while (place := _partner(settled, span)) is not None:
            other = settled.pop(place)
            other.rows += span.rows
            span = _Span(min(other.start, span.start), max(other.end, span.end), other.rows)
        settled.append(span)
    return [sorted(span.rows) for span in settled if len(span.rows) > 1]


def _partner(settled: list[_Span], span: _Span) -> int | None:
    """The place of a span that this one joins. It need not be the nearest, which may be short."""
    for place in reversed(range(len(settled))):
        other = settled[place]
        gap = max(span.start - other.end, other.start - span.end)
        if within(gap, span.end - span.start):
            if within(gap, other.end - other.start) and (span.id is None or span.id != other.id):
                return place
        elif other.id is None:
            break  # nothing overlaps this span, so all before it are further off
    return None
