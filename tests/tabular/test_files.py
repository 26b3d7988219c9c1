import pytest

from tabular import sheets
from tabular.faults import InputError
from tabular.files import read_sheets
from tabular.text import FAILED_FORMULA
from tests.tabular.workbooks import ods, ods_cell, with_sheet_xml, xlsx


def rows(content):
    return read_sheets(content, lambda row: len({"a", "b"} & set(row)))[0].rows


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_separators_and_line_ends(encoding, separator, end):
    text = f'a{separator}b{end}"x, y; z"{separator}Bjørnåsen{end}'
    assert rows(text.encode(encoding)) == [["a", "b"], ["x, y; z", "Bjørnåsen"]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\n \n", "empty"),
        (b"%PDF-1.7 a,b", "not a table"),
        (b"<html><table>", "not a table"),
        (b"PK\x03\x04 cut off", "damaged"),
        (b"\xd0\xcf\x11\xe0 cut off", "damaged"),
        ("a,b\nø,".encode() + "ø".encode("cp1252"), "throughout"),
        (b'a,b\n1,"x\n2,y\n', "quotation mark"),
        (b'a,b,c\n1,2,"x\n3,4,y\n5,6,z"\n', "quotation mark"),
        (b"a,b" + b"," * 20_000, "cells"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unusable_files_name_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        rows(content)


def test_too_many_rows():
    with pytest.raises(InputError, match="more than 1,000,000 rows"):
        rows(b"a,b\n" + b"1,2\n" * 1_000_200)


def test_a_workbook_that_unzips_past_the_limit(monkeypatch):
    monkeypatch.setattr(sheets, "MAX_UNZIPPED_BYTES", 1000)
    with pytest.raises(InputError, match="unzips"):
        rows(xlsx({"One": [["a", "b"]]}))


@pytest.mark.parametrize("cells", [["XFD1048576"], ["XFD1", "A90000"], ["Z900000"]])
def test_a_stray_cell_far_away_is_refused_before_its_range_is_allocated(cells):
    content = xlsx({"One": [["a", "b"]]}, lambda _, sheet: [sheet.write(c, "x") for c in cells])
    with pytest.raises(InputError, match="stray cells"):
        rows(content)


def test_formatting_far_away_is_no_content():
    def embolden(workbook, sheet):
        sheet.write_blank("XFD1048576", None, workbook.add_format({"bold": True}))

    assert rows(xlsx({"One": [["a", "b"]]}, embolden)) == [["a", "b"]]


def test_a_failed_formula_is_not_an_empty_cell():
    def formulas(_, sheet):
        sheet.write_formula("A2", "=1/0", None, "#DIV/0!")
        sheet.write_formula("B2", "=2+3", None, 5)

    content = xlsx({"One": [["a", "b"]]}, formulas)
    assert rows(content)[1] == [FAILED_FORMULA, 5]
    never_worked_out = with_sheet_xml(content, lambda xml: xml.replace(b"<v>5</v>", b"<v/>"))
    assert rows(never_worked_out)[1] == [FAILED_FORMULA, FAILED_FORMULA]


def test_a_formula_beyond_the_last_value_is_seen_too():
    content = xlsx({"One": [["a"], [1]]}, lambda _, s: s.write_formula("B3", "=2+3", None, 5))
    never_worked_out = with_sheet_xml(content, lambda xml: xml.replace(b"<v>5</v>", b""))
    assert rows(never_worked_out)[2] == ["", FAILED_FORMULA]


def test_ods_with_merged_and_failed_cells():
    content = ods(
        ods_cell("a") + ods_cell("b"),
        ods_cell("x", 'table:number-rows-spanned="2"') + ods_cell("1"),
        "<table:covered-table-cell/>" + ods_cell("Err:502", 'calcext:value-type="error"'),
    )
    assert rows(content) == [["a", "b"], ["x", "1"], ["x", FAILED_FORMULA]]


def test_ods_that_repeats_a_cell_without_end():
    with pytest.raises(InputError, match="stray cells"):
        rows(ods(ods_cell("a", 'table:number-columns-repeated="900000000"')))
