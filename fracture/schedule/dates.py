"""Calendar arithmetic."""

import calendar
from datetime import date
from functools import lru_cache


def add_years(day: date, years: int) -> date:
    """The same day so many calendar years later, or the month's last day if there is none.

    >>> add_years(date(2024, 2, 29), 10)
    datetime.date(2034, 2, 28)
    """
    return add_months(day, 12 * years)


# This is cached because the same days recur from unit to unit, and `calendar` is slow.
@lru_cache(maxsize=4096)
def add_months(day: date, months: int) -> date:
    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))
