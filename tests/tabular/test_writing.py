import csv
import io
from datetime import date, datetime

import openpyxl
import pytest

from tabular.writing import csv_bytes, xlsx_bytes

TRICKY = [
    "=1+1",
    " +A1",
    "-A1",
    "@SUM(A1)",
    "{=A1}",
    "https://example.invalid/",
    "<r><t>a</t></r>",
    "<r>&</r>",
    "a;=1+1",
    'a;"=1+1',
    "a\n=1+1",
    "007",
    "Åna 水",
]


def sheet_of(columns, rows):
    return openpyxl.load_workbook(io.BytesIO(xlsx_bytes(columns, rows))).active


def test_text_in_a_workbook_stays_the_same_text():
    cells = [row[0] for row in sheet_of(["=a"], [{"=a": text} for text in TRICKY])]
    assert [cell.value for cell in cells] == ["=a", *TRICKY]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}


def test_a_workbook_keeps_types_and_marks_what_it_cannot_hold():
    values = [date(2026, 3, 1), date(1890, 1, 1), -2.5, False, None, float("inf"), "a\0\uffff"]
    row = dict(zip("abcdefgh", [*values, "x" * 40_000], strict=True))
    *read, long = (cell.value for cell in sheet_of(list(row), [row])[2])
    assert read[0] == datetime.fromisoformat("2026-03-01")
    assert read[1:] == ["1890-01-01", -2.5, False, None, "inf", "a\ufffd\ufffd"]
    assert long == "x" * 32_766 + "…"


@pytest.mark.parametrize("delimiter", ",;")
def test_no_cell_of_a_csv_is_a_formula_however_it_is_split(delimiter):
    text = csv_bytes(["n", "a"], [{"n": 1, "a": each} for each in TRICKY]).decode("utf-8-sig")
    cells = [cell for row in csv.reader(io.StringIO(text), delimiter=delimiter) for cell in row]
    assert len(cells) > len(TRICKY)
    assert not [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))]


def test_a_csv_has_one_byte_order_mark_and_every_row():
    content = csv_bytes(["n", "on"], ({"n": -n, "on": date(2026, 3, 1)} for n in range(1001)))
    lines = [b"\xef\xbb\xbfn,on", *(b"%d,2026-03-01" % -n for n in range(1001)), b""]
    assert content.split(b"\r\n") == lines
