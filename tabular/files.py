"""Bytes to sheets."""

from collections.abc import Callable

from tabular.delimited import read_delimited
from tabular.sheets import Row, Sheet, check_size

_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0")


def read_sheets(
    content: bytes, header_score: Callable[[Row], int], only: str | None = None
) -> list[Sheet]:
    """A workbook's sheets, or the one sheet of delimited text. Raises InputError."""
    check_size(len(content))
    if content.startswith(_WORKBOOK_SIGNATURES):
        from tabular.workbooks import read_workbook  # text files need not wait for this import

        return read_workbook(content, only)
    return [read_delimited(content, header_score)]
