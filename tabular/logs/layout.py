"""What each column of a log is for."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain, pairwise
from statistics import mode

from tabular.dates import DateOrder, order_in_heading
from tabular.headers import split_brackets
from tabular.logs import spellings
from tabular.logs.head import Head, is_number, mostly, read_head
from tabular.logs.series import Assumed
from tabular.logs.source import Source
from tabular.logs.times import DAY_S, choose_order, has_clock, is_clock, is_stamp
from tabular.numbers import DecimalMark, marks_shown
from tabular.sheets import refusal
from tabular.text import fold

_SECONDS_IN = {"s": 1.0, "sec": 1.0, "ms": 0.001, "min": 60.0, "h": 3600.0, "d": DAY_S}
_SPREADSHEET_DAYS_TO_1970 = 25_569
#: OPC's codes for good, and a quality of 100%.
GOOD_CODES = frozenset([100, *range(192, 220)])


@dataclass(slots=True, kw_only=True)
class Layout:
    head: Head
    decimal: DecimalMark
    #: The column of times. None where only the order of the rows tells the time.
    time: int | None = None
    #: The time of day, where it has a column of its own.
    clock: int | None = None
    date_order: DateOrder = DateOrder.DMY
    dated: bool = False
    #: A numeric time is multiplied by the scale and added to the origin, to give seconds.
    time_scale: float = 1.0
    time_origin_s: float = 0.0
    #: The columns that together name a long log's series.
    tags: list[int] = field(default_factory=list)
    #: Each column of values, and its name.
    values: dict[int, str] = field(default_factory=dict)
    #: The column of quality codes for each column of values that has one.
    qualities: dict[int, int] = field(default_factory=dict)
    good_codes: frozenset[float] = GOOD_CODES
    assumed: set[Assumed] = field(default_factory=set)


def find_layout(source: Source, order: DateOrder | None, decimal: DecimalMark | None) -> Layout:
    head = read_head(source.head())
    layout = Layout(head=head, decimal=decimal or DecimalMark.POINT)
    if decimal is None:
        _find_decimal(layout)
    if head.dates is None:
        _find_numeric_time(layout)
    else:
        _find_dates(layout, head.dates, source, order)
    others = [
        index
        for index, cells in enumerate(head.columns)
        if index not in (layout.time, layout.clock)
        and (head.headings[index] or any(cells))
        and not (mostly(is_stamp, cells) or mostly(is_clock, cells))
        and not mostly(lambda cell: fold(cell) in spellings.UNITS, cells)
    ]
    _find_series(layout, others)
    return layout


def _find_decimal(layout: Layout) -> None:
    cells = set(filter(is_number, chain.from_iterable(c[:100] for c in layout.head.columns)))
    shown = Counter(mark for cell in cells for mark in marks_shown([cell]))
    if shown:
        layout.decimal = max(DecimalMark, key=shown.__getitem__)
    elif layout.head.separator != "," and any("," in cell for cell in cells):
        layout.decimal = DecimalMark.COMMA
        layout.assumed.add(Assumed.DECIMAL_COMMA)


def _find_dates(layout: Layout, column: int, source: Source, order: DateOrder | None) -> None:
    head = layout.head
    layout.time, layout.dated = column, True
    if not mostly(has_clock, head.columns[column]):
        clocks = (index for index, cells in enumerate(head.columns) if mostly(is_clock, cells))
        layout.clock = next(clocks, None)
    order = order or order_in_heading(head.headings[column])
    if order is None:
        order, is_guess = choose_order(source.year_last_dates())
        if is_guess and not head.columns[column][0][:4].isdigit():
            layout.assumed.add(Assumed.DAY_FIRST if order is DateOrder.DMY else Assumed.MONTH_FIRST)
    layout.date_order = order


def _find_numeric_time(layout: Layout) -> None:
    head = layout.head
    named = (
        i for i, text in enumerate(head.headings) if spellings.heading_key(text) in spellings.TIME
    )
    column = next(named, None) if len(head.columns) > 1 else None
    cells = head.columns[column or 0]
    numbers = [n for cell in cells if (n := spellings.value_of(cell, layout.decimal)) is not None]
    if cells and not mostly(is_number, cells):
        raise refusal(
            "The times cannot be read.",
            "Write them as 2025-06-17 14:30:00, or in seconds.",
            row=head.lines_before + 1,
            value=cells[0],
        )
    if column is None and not (len(head.columns) > 1 and _runs_one_way(numbers)):
        layout.assumed.add(Assumed.ROW_ORDER)
        return
    layout.time = column or 0
    if numbers:
        _find_time_unit(layout, head.headings[layout.time], numbers)


def _runs_one_way(numbers: Sequence[float]) -> bool:
    rises = sum(later > earlier for earlier, later in pairwise(numbers))
    falls = sum(later < earlier for earlier, later in pairwise(numbers))
    return max(rises, falls) > 10 * min(rises, falls) and (rises + falls) * 20 >= len(numbers)


def _find_time_unit(layout: Layout, heading: str, numbers: Sequence[float]) -> None:
    stated = next((_SECONDS_IN[u] for u in split_brackets(heading)[1] if u in _SECONDS_IN), None)
    first = numbers[0]
    if 5e8 < first < 4e9 and stated in (None, 1):
        layout.dated = True
    elif 5e11 < first < 4e12:
        layout.dated, layout.time_scale = True, 0.001
    elif stated:
        layout.time_scale = stated
    elif _are_serial_dates(heading, numbers):
        layout.dated, layout.time_scale = True, DAY_S
        layout.time_origin_s = -_SPREADSHEET_DAYS_TO_1970 * DAY_S
    else:
        layout.assumed.add(Assumed.SECONDS)


def _are_serial_dates(heading: str, numbers: Sequence[float]) -> bool:
    """Whether the times are a spreadsheet's days. As seconds, they would be finer than 1 ms."""
    is_named = spellings.heading_key(heading).startswith(("dat", "timestamp"))
    decimals = 0 if is_named else 3
    return 30_000 < numbers[0] < 73_000 and any(n != round(n, decimals) for n in numbers)


def _find_series(layout: Layout, columns: list[int]) -> None:
    keys = [spellings.heading_key(heading) for heading in layout.head.headings]
    qualities = [index for index in columns if _is_quality(layout.head, index)]
    rest = [index for index in columns if index not in qualities]
    layout.tags = _find_tags(layout, rest, keys)
    values = [index for index in rest if index not in layout.tags]
    if layout.tags:
        values = [index for index in values if keys[index] in spellings.VALUE] or values
    if not values:
        raise refusal("The log has no column of values.", "Export the values with their times.")
    names = [layout.head.headings[index] or f"column {index + 1}" for index in values]
    uses = Counter(names)
    for index, name in zip(values, names, strict=True):
        layout.values[index] = name if uses[name] == 1 else f"{name} (column {index + 1})"
    for quality in qualities:
        owner = max((index for index in values if index < quality), default=values[0])
        is_shared = len(qualities) == 1 and keys[quality] in spellings.QUALITY
        for index in values if is_shared else [owner]:
            layout.qualities.setdefault(index, quality)
    _find_good_codes(layout)


def _is_quality(head: Head, index: int) -> bool:
    key, cells = spellings.heading_key(head.headings[index]), head.columns[index]
    if key == "q":  # Q can also mean flow, or reactive power.
        return mostly(spellings.is_good, cells)
    if key in spellings.QUALITY or key.endswith("quality"):
        return True
    is_coded = key == "status" and any(
        spellings.heading_key(h) in spellings.VALUE for h in head.headings
    )
    return is_coded or (
        any(spellings.is_good(cell) and fold(cell) != "true" for cell in set(cells))
        and mostly(lambda cell: spellings.is_good(cell) or spellings.is_bad(cell), cells)
    )


def _find_tags(layout: Layout, columns: list[int], keys: list[str]) -> list[int]:
    cells = layout.head.columns

    def is_label(cell: str) -> bool:
        return spellings.value_of(cell, layout.decimal) is None and not spellings.is_bad(cell)

    labels = [
        index for index in columns if all(cells[index][:5]) and mostly(is_label, cells[index])
    ]
    times = cells[layout.time] if layout.time is not None and layout.clock is None else ()
    times_repeat = 3 * len(set(times)) <= 2 * len(times) and bool(times)
    has_value = any(keys[index] in spellings.VALUE for index in columns)
    named = [
        index
        for index in columns
        if keys[index] in spellings.TAG and (index in labels or has_value or times_repeat)
    ]
    if named and len(named) < len(columns):
        return named
    is_long = has_value or times_repeat or len(columns) == 2
    return labels[:1] if is_long and labels and labels[0] != columns[-1] else []


def _find_good_codes(layout: Layout) -> None:
    """Takes the commonest quality code as good, if none is known to be.

    0 cannot settle it, because it is bad in classic OPC and good in OPC UA.
    """
    cells = chain.from_iterable(layout.head.columns[i] for i in set(layout.qualities.values()))
    codes = [int(cell) for cell in cells if cell.isdecimal()]
    if codes and GOOD_CODES.isdisjoint(codes):
        layout.good_codes = GOOD_CODES | {mode(codes)}
        layout.assumed.add(Assumed.COMMONEST_QUALITY)
