from datetime import UTC, date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tabular.dates import DateOrder, orders_shown, parse_date
from tabular.text import CellError


@pytest.mark.parametrize(
    "cell",
    [
        "2025-06-17", "2025/6/17", "20250617", "17.06.2025", "17.6.25", "17/06/2025", "6/17/2025",
        "17 June 2025", "17-Jun-25", "June 17th, 2025", "17. juni 2025", "17 juin 2025",
        "2025-06-17T23:30:00+02:00", "6/17/2025 2:05 PM", "Tuesday, 17 June 2025", "45825",
        45825.5, datetime(2025, 6, 17, 14, tzinfo=UTC), date(2025, 6, 17),
    ],
)  # fmt: skip
def test_dates_as_written(cell):
    assert parse_date(cell) == date(2025, 6, 17)


@pytest.mark.parametrize("cell", ["03/04/2025", "3-4-2025", "25-06-17"])
def test_an_open_order_names_the_option(cell):
    assert orders_shown([cell]) == set()
    with pytest.raises(CellError) as error:
        parse_date(cell)
    assert "--date-order" in error.value.remedy


@pytest.mark.parametrize("cell", ["2025", "June 2025", "31.02.2025", "17 jui 2025", "17.06", 12.5])
def test_what_is_not_a_full_date_is_refused(cell):
    with pytest.raises(CellError):
        parse_date(cell)


def test_a_two_digit_year_is_in_the_past():
    assert parse_date("1.6.75") == date(1975, 6, 1)


def test_a_date_against_the_stated_order_is_refused():
    with pytest.raises(CellError):
        parse_date("6/17/2025", DateOrder.DMY)


@settings(derandomize=True, deadline=None)
@given(st.dates(date(1900, 1, 1), date(2099, 1, 1)), st.sampled_from(DateOrder))
def test_a_written_date_is_read_back_or_refused(day, order):
    text = day.strftime("%d/%m/%Y" if order is DateOrder.DMY else "%m/%d/%Y")
    assert parse_date(text, order) == day
    if day.day <= 12 and day.day != day.month:
        with pytest.raises(CellError):
            parse_date(text)
    else:
        assert parse_date(text) == day
