"""A calendar takes an event's new date only if its SEQUENCE has risen."""

from datetime import UTC, date, datetime, timedelta
from unittest.mock import patch

from icalendar import Calendar

from integrations.calendars import calendar_file
from integrations.work_items import work_items
from plants.models import Unit


def event(as_of):
    return Calendar.from_ical(calendar_file(work_items(Unit.objects.all(), as_of))).walk("VEVENT")[
        0
    ]


def test_it_rises_when_a_date_moves_earlier_and_back_within_a_second(unit):
    # A unit with no record to run from is due on the day that is asked about.
    Unit.objects.update(commissioned_year=None, commissioned_on=None)
    days = [date(2026, 5, 2), date(2026, 5, 1), date(2026, 5, 2)]
    events = [event(day) for day in days]
    assert [each["DTSTART"].dt for each in events] == days
    assert len({each["UID"] for each in events}) == 1
    assert events[0]["SEQUENCE"] < events[1]["SEQUENCE"] < events[2]["SEQUENCE"]


def test_it_rises_with_time_alone_and_fits_32_bits_for_decades(unit):
    numbers = []
    for years in (0, 1, 60):
        now = datetime(2026, 1, 1, tzinfo=UTC) + timedelta(days=365 * years)
        with patch("django.utils.timezone.now", return_value=now):
            numbers.append(event(now.date())["SEQUENCE"])
    assert 0 <= numbers[0] < numbers[1] < numbers[2] < 2**31
