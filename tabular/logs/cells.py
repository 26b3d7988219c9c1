"""A log's rows as arrays, some megabytes at a time. The only module that needs pandas."""

import re
from collections.abc import Iterator
from typing import IO, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tabular.logs import spellings
from tabular.logs.head import SPACES, too_many_cells
from tabular.logs.layout import Layout
from tabular.logs.series import FAULTS, Floats, Skip
from tabular.logs.times import parse_stamps
from tabular.numbers import DecimalMark
from tabular.sheets import refusal
from tabular.text import cell_text, fold

_BLANK, _TEXT, _QUALITY, _TIME = map(FAULTS.index, (Skip.BLANK, Skip.TEXT, Skip.QUALITY, Skip.TIME))
_STAMP_BYTES = "S48"
Faults = NDArray[np.uint8]


class Rows:
    def __init__(self, frame: Any, layout: Layout) -> None:
        self._frame, self._layout = frame, layout
        self.times = self._times()
        self._untimed = np.isnan(self.times)

    def values(self, column: int) -> tuple[Floats, Faults]:
        """A column's numbers, with NaN where a cell has a fault, and each cell's fault."""
        values, faults = self._numbers(column)
        if (quality := self._layout.qualities.get(column)) is not None:
            faults[~self._good(quality)] = _QUALITY
        faults[self._untimed] = _TIME
        return (np.where(faults, np.nan, values) if faults.any() else values), faults

    def by_tag(self) -> Iterator[tuple[str, NDArray[np.intp]]]:
        """Each tag of a long log and its rows, in the order of the file."""
        codes, names = np.zeros(len(self.times), np.intp), [""]
        for column in self._layout.tags:
            own, texts = self._coded(column)
            codes, pairs = pd.factorize(codes * len(texts) + own)
            names = [f"{names[p // len(texts)]} {texts[p % len(texts)]}".strip() for p in pairs]
        merged, names = pd.factorize(np.array(names, object))  # "G1" and "G1 " are one tag
        codes = merged.astype(np.min_scalar_type(len(names)))[codes]
        rows = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
        return zip(names, rows, strict=True)

    def _times(self) -> Floats:
        layout = self._layout
        if layout.time is None:
            return np.asarray(self._frame.index, float)
        if layout.head.dates is None:
            return self._numbers(layout.time)[0] * layout.time_scale + layout.time_origin_s
        stamps = self._stamps(layout.time)
        if layout.clock is not None:
            stamps = np.strings.add(np.strings.add(stamps, b" "), self._stamps(layout.clock))
        return parse_stamps(stamps, layout.date_order)

    def _stamps(self, column: int) -> NDArray[np.bytes_]:
        return np.asarray(self._frame[column].to_numpy(), _STAMP_BYTES)

    def _coded(self, column: int) -> tuple[NDArray[np.intp], list[str]]:
        categories = self._frame[column].array
        texts = [cell_text(text) for text in categories.categories]
        return categories.codes.astype(np.intp) + 1, ["", *texts]

    def _good(self, column: int) -> NDArray[np.bool_]:
        codes, texts = self._coded(column)
        layout = self._layout
        good = [
            not text
            or spellings.is_good(text)
            or spellings.value_of(text, layout.decimal) in layout.good_codes
            for text in texts
        ]
        return np.array(good)[codes]

    def _numbers(self, column: int) -> tuple[Floats, Faults]:
        cells = self._frame[column]
        if cells.dtype.kind in "fiub":
            values = cells.to_numpy(float)
            blank = np.isnan(values)
        else:
            codes, texts = pd.factorize(cells.to_numpy(object))
            values = np.append(_read_texts(texts, self._layout.decimal), np.nan)[codes]
            blank = codes < 0
        faults = ~np.isfinite(values) * np.uint8(_TEXT)
        faults[blank] = _BLANK
        return (np.where(faults, np.nan, values) if faults.any() else values), faults


def _read_texts(cells: NDArray[np.object_], decimal: DecimalMark) -> Floats:
    """Reads a column that also holds words. Most of it is plain numbers, so those go first."""
    texts = list(map(str, cells))
    plain = texts
    if decimal is DecimalMark.COMMA:
        plain = ["" if "." in text else text.replace(",", ".") for text in texts]
    values = np.array(pd.to_numeric(np.array(plain, object), errors="coerce"), float)
    for index in np.flatnonzero(np.isnan(values)):
        text = texts[index]
        if (
            fold(text) not in spellings.BAD
            and (value := spellings.value_of(text, decimal)) is not None
        ):
            values[index] = value
    return values


def read_rows(text: IO[str], layout: Layout, chunk_cells: int) -> Iterator[Rows]:
    head = layout.head
    if not head.columns[0]:
        return
    for _line in range(head.lines_before):
        text.readline()
    types = dict.fromkeys([*layout.tags, *layout.qualities.values()], "category")
    types |= {column: _STAMP_BYTES for column in (head.dates, layout.clock) if column is not None}
    try:
        with pd.read_csv(
            text,
            sep=r"\s+" if head.separator == SPACES else head.separator,
            decimal="," if layout.decimal is DecimalMark.COMMA else ".",
            names=range(len(head.headings)),
            index_col=False,
            dtype=types,
            skipinitialspace=True,
            keep_default_na=False,
            na_values=[""],
            low_memory=False,
            chunksize=max(chunk_cells // max(len(head.headings), 6), 1),
        ) as frames:
            for frame in frames:
                yield Rows(frame, layout)
    except pd.errors.ParserError as error:
        if line := re.search(r"fields in line (\d+)", str(error)):
            raise too_many_cells(head.lines_before + int(line[1])) from None
        raise refusal("A quotation mark is never closed.", "Close or remove it.") from None
