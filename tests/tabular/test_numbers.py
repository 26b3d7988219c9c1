from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tabular.numbers import AmbiguousNumberError, DecimalMark, marks_shown, parse_quantity
from tabular.text import CellError
from tabular.units import convert, find_unit


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("50,8", 50.8), (" 50.8 ", 50.8), (",5", 0.5), ("0,125", 0.125), ("1 250,5", 1250.5),
        ("1.250,5", 1250.5), ("1,250.5", 1250.5), ("1'250", 1250), ("1\u00a0250", 1250),
        ("1,250,000", 1_250_000), ("−20", -20), ("5,2E-13", 5.2e-13), ('1 1/2"', 1.5),
        ("1½ in", 1.5), ("ca. 5", 5), ("５０．８", 50.8), (7, 7),
    ],
)  # fmt: skip
def test_numbers_as_written(cell, value):
    assert parse_quantity(cell).value == value


@pytest.mark.parametrize(
    "cell",
    ["5-8", "10 x 3", "10 20", "1,2,3", "1_0", "inf", "1e999", "5 furlongs", "5?", "10/4", "5+",
     True, float("nan"), 10**400, date(2025, 8, 5)],
)  # fmt: skip
def test_what_is_not_one_number_is_refused(cell):
    with pytest.raises(CellError):
        parse_quantity(cell)


def test_three_digits_after_a_mark_need_the_decimal_mark():
    with pytest.raises(AmbiguousNumberError):
        parse_quantity("1,250")
    assert parse_quantity("1,250", DecimalMark.COMMA).value == 1.25
    assert parse_quantity("1,250", DecimalMark.POINT).value == 1250


def test_only_unambiguous_cells_show_a_mark():
    assert marks_shown(["1,250", "12", 3.5, "n.a."]) == set()
    assert marks_shown(["1,250", "<0,5 mm"]) == {DecimalMark.COMMA}


@pytest.mark.parametrize(
    ("value", "source", "target", "expected"),
    [
        (0.3, "in", "mm", 7.62),
        (100, "feet", "m", 30.48),
        (355, "N/mm²", "MPa", 355),
        (-4, "°F", "°C", -20),
        (273.15, "K", "°C", 0),
        (50, "ksi", "MPa", pytest.approx(344.738, abs=0.001)),
        (3162.28, "N/mm^1.5", "MPa√m", pytest.approx(100, abs=0.001)),
    ],
)
def test_conversion(value, source, target, expected):
    assert convert(value, find_unit(source), find_unit(target)) == expected


@settings(derandomize=True, deadline=None)
@given(
    st.integers(0, 10**9), st.integers(0, 4), st.sampled_from([".,", ",.", ", ", ".'", ".", ","])
)
def test_a_written_number_is_read_back_or_called_ambiguous(digits, places, marks):
    value = digits / 10**places
    text = f"{value:,.{places}f}".translate({ord("."): marks[0], ord(","): marks[1:]})
    mark = DecimalMark.POINT if marks[0] == "." else DecimalMark.COMMA
    assert parse_quantity(text, mark).value == value
    assert marks_shown([text]) <= {mark}
    try:
        unaided = parse_quantity(text).value
    except AmbiguousNumberError:
        return
    assert unaided == value
