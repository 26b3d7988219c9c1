from datetime import date
from math import nan

import pytest

from tests.validation import comparisons
from tests.validation.comparisons import DueDate, Figure, Series, is_available
from tests.validation.page import COMPARISONS, PAGE, line, outcome_of, render


@pytest.mark.parametrize("comparison", COMPARISONS, ids=lambda each: each.case)
def test_ours_is_within_the_tolerance(comparison):
    if not is_available(comparison):
        pytest.skip(f"{comparison.needs} is not part of the project.")
    outcome = outcome_of(comparison)
    assert outcome.holds, line(comparison.stated + outcome.cells)


def test_the_page_is_up_to_date():
    page = PAGE.read_text("utf-8")
    assert page == render(page), "Run: python -m tests.validation.page"


def test_rows_of_absent_data_are_kept_and_never_made_up(monkeypatch, tmp_path):
    monkeypatch.setattr(comparisons, "DATA", tmp_path)
    page = PAGE.read_text("utf-8")
    assert render(page) == page
    with pytest.raises(FileNotFoundError, match="is new"):
        render("")


@pytest.mark.parametrize(
    "wrong",
    [
        Figure("past the last digit", "", "83.6", lambda: 83.66),
        Figure("not a number", "", "83.6", lambda: nan),
        DueDate("another cause", "", "2030-01-01", "years", lambda: (date(2030, 1, 1), "starts")),
        Series("one word", "", lambda: [("grind", "grind"), ("grind", "accept")]),
        Series("one number", "", lambda: [(100, 100), (100, 98)], per_cent=1),
        Series("a hidden NaN", "", lambda: [(1, 1), (1, nan)], within=1),
        Series("nothing", "", list),
    ],
    ids=lambda each: each.case,
)
def test_a_comparison_can_fail(wrong):
    assert not wrong.compare().holds
