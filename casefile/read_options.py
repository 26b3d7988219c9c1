"""Parses the options for reading a table as people type them: THEIRS=OURS and COLUMN=VALUE."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from casefile.translation import gettext as _
from tabular.dates import DateOrder
from tabular.faults import Fault, InputError
from tabular.numbers import DecimalMark

if TYPE_CHECKING:
    from casefile.reading import ReadOptions


def read_options(
    *,
    sheet: str | None = None,
    mapping: Sequence[str] | None = None,
    constants: Sequence[str] | None = None,
    date_order: DateOrder | None = None,
    decimal: DecimalMark | None = None,
) -> "ReadOptions":
    from casefile.reading import ReadOptions

    faults: list[Fault] = []
    # Their header or value may hold an equals sign; our column's name never does.
    headers = _pairs("--map", "THEIRS=OURS", [t.rpartition("=") for t in mapping or ()], faults)
    values = _pairs("--set", "COLUMN=VALUE", [t.partition("=") for t in constants or ()], faults)
    if faults:
        raise InputError(faults)
    return ReadOptions(
        sheet=sheet, mapping=headers, constants=values, date_order=date_order, decimal=decimal
    )


def read_renames(given: Sequence[str] | None) -> dict[str, str]:
    faults: list[Fault] = []
    renames = _pairs("--rename", "THEIRS=OURS", [t.rpartition("=") for t in given or ()], faults)
    if faults:
        raise InputError(faults)
    return {theirs.strip(): ours.strip() for theirs, ours in renames.items()}


def _pairs(
    option: str, form: str, arguments: Sequence[tuple[str, str, str]], faults: list[Fault]
) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for parts in arguments:
        left, right = parts[0].strip(), parts[2].strip()
        if not (left and right):
            problem = _("%(option)s needs something on both sides of an equals sign.")
            remedy = _("Write it as %(form)s.") % {"form": form}
        elif pairs.setdefault(left, right) != right:
            problem, remedy = _("%(option)s is given twice for one column."), _("Keep one.")
        else:
            continue
        faults.append(
            Fault(problem=problem % {"option": option}, remedy=remedy, value="".join(parts))
        )
    return pairs
