"""The count of starts by which each unit's cracks age."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from operator import attrgetter
from typing import Any

from django.db.models import Max, OuterRef, Subquery
from django.utils import timezone

from assessments.models import CurrentResult
from core.bulk import plain_rows
from core.drafts import Drafts
from fracture.schedule import Clock, Count, Reading
from fracture.schedule.starts import Counts
from plants.models import CounterReading, LoggedDays, Unit


def clocks(unit_ids: Collection[int], as_of: date | None = None) -> dict[int, Clock]:
    """Each unit's clock, as `fracture.schedule.clock_of` gives it, without planning the unit."""
    as_of, counts = as_of or timezone.localdate(), readings_by_unit(unit_ids)
    own = CurrentResult.objects.filter(unit=OuterRef("pk")).values("unit")
    stated = Subquery(own.annotate(rate=Max("starts_per_year")).values("rate"))
    found = {}
    for pk, *rates in Unit.objects.filter(pk__in=unit_ids).values_list(
        "pk", "starts_per_year", stated
    ):
        planned = max((rate for rate in rates if rate is not None), default=None)
        found[pk] = Clock.of(planned, counts[pk], as_of)
    return found


def unit_clock(unit_id: int, as_of: date | None = None) -> Clock:
    return clocks([unit_id], as_of)[unit_id]


def readings_by_unit(unit_ids: Any, drafts: Drafts | None = None) -> dict[int, Counts]:
    """Return each unit's counter readings and, if it has any, its logs."""
    readings: dict[int, list[Count]] = defaultdict(list)
    stored = CounterReading.objects.live().filter(unit__in=unit_ids)
    columns = ("unit_id", "date", "starts", "replaced", "idle")
    rows: Iterable[Any] = plain_rows(stored, *columns)
    if drafts and drafts.of(CounterReading):
        merged = drafts.over(stored, lambda each: each.unit_id in unit_ids).values()
        rows = map(attrgetter(*columns), sorted(merged, key=attrgetter("date", "replaced", "pk")))
    for unit_id, day, starts, replaced, idle in rows:
        readings[unit_id].append(Reading(day, starts, replaced, idle))
    for row in LoggedDays.objects.filter(unit__in=unit_ids):
        readings[row.unit_id].append(row.as_logged())
    return defaultdict(Counts, {pk: Counts(own) for pk, own in readings.items()})
