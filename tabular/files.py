"""Reads a file's bytes into sheets, whether it is a workbook, markup or delimited text."""

from collections.abc import Callable

from tabular.delimited import decode, read_delimited
from tabular.markup import is_markup, read_markup
from tabular.sheets import Row, Sheet, check_size, no_such_sheet, same_name

WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0")


def read_sheets(
    content: bytes, header_score: Callable[[Row], int], only: str | None = None
) -> list[Sheet]:
    """A workbook's sheets, or the one sheet of delimited text. Raises InputError."""
    check_size(len(content))
    if content.startswith(WORKBOOK_SIGNATURES):
        from tabular.workbooks import read_workbook  # Text files need not wait for this import.

        return read_workbook(content, only)
    text = decode(content)
    if not is_markup(text):
        return [read_delimited(text, header_score)]
    found = read_markup(text)
    if only is None or found[0].name is None:
        return found
    if named := [s for s in found if same_name(s.name or "", only)]:
        return named
    raise no_such_sheet(only, [sheet.name or "" for sheet in found])
