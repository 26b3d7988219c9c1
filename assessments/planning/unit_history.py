"""Keeps each unit's facts as they change, so that a past day is answered from what was known."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from typing import Any

from django.db import models
from django.db.models import Max, Min, OuterRef, Subquery
from django.utils import timezone

from assessments.models import DirtyUnit
from assessments.models.unit_history import KnownFacts, UnitHistory
from assessments.planning.plans import UnitPlan, plans
from casefile.codec import stated_fields
from core.bulk import batches
from fracture.schedule.facts import UnitFacts
from fracture.schedule.lapses import DoneDays, ended_lapses, still_true
from fracture.vocabulary import DutyKind
from inspections.selectors import restarting_inspections
from plants.models import Unit


def latest(units: models.QuerySet[Unit], before: datetime | None = None) -> dict[int, UnitHistory]:
    return {row.unit_id: row for row in latest_rows(units, before)}


def latest_rows(
    units: models.QuerySet[Unit], before: datetime | None = None
) -> models.QuerySet[UnitHistory]:
    """Return each unit's last row, or its last row before that time."""
    rows = UnitHistory.objects.filter(unit=OuterRef("pk")).order_by("-held_from", "-pk")
    if before:
        rows = rows.filter(held_from__lt=before)
    last = units.order_by().annotate(last=Subquery(rows.values("pk")[:1])).values("last")
    return UnitHistory.objects.filter(pk__in=last)


def first_known(units: models.QuerySet[Unit]) -> dict[int, date]:
    rows = UnitHistory.objects.filter(unit__in=units.values("pk")).values_list("unit")
    return {pk: timezone.localdate(at) for pk, at in rows.annotate(Min("held_from"))}


def done_days(unit_ids: Iterable[int]) -> dict[int, dict[DutyKind, list[date]]]:
    found: Any = defaultdict(lambda: defaultdict(list))
    completed = restarting_inspections().filter(unit__in=unit_ids)
    for unit_id, duty, day in completed.order_by().values_list("unit", "duty", "ended"):
        found[unit_id][DutyKind(duty)].append(day)
    return found  # type: ignore[no-any-return]


def following(
    before: KnownFacts | None, facts: UnitFacts, done: DoneDays, *, today: date, known_since: date
) -> KnownFacts:
    """Return the new facts, together with the duties that have so far been done late."""
    if before is None:
        return KnownFacts(facts)
    lapses = still_true([*before.lapses, *ended_lapses(before.facts, facts, today)], done)
    # While an owner's old records are being entered, a gap in them shows nothing.
    seen = (lapse for lapse in lapses if lapse.done and lapse.done > known_since)
    return KnownFacts(facts, tuple(dict.fromkeys(seen)))


def pending_rows(units: models.QuerySet[Unit], before: datetime) -> Iterator[UnitHistory]:
    """Yield the unsaved rows that the dirty units' changes up to that time are about to get."""
    marks = DirtyUnit.objects.filter(unit__in=units.values("pk")).values_list("unit")
    changed_at = dict(marks.annotate(last=Max("at")).filter(last__lt=before))
    for batch in batches(changed_at):
        planned = plans(Unit.objects.filter(pk__in=batch), timezone.localdate())
        yield from new_rows(planned, {pk: changed_at[pk] for pk in batch})


def new_rows(
    unit_plans: Sequence[UnitPlan], changed_at: Mapping[int, datetime]
) -> list[UnitHistory]:
    """Make an unsaved row for each unit whose facts are not those of its last."""
    units, today = Unit.objects.filter(pk__in=changed_at), timezone.localdate()
    previous, since, done = latest(units), first_known(units), done_days(changed_at)
    rows = []
    for planned in unit_plans:
        pk = planned.unit.pk
        last = previous.get(pk)
        before = last.known if last else None
        known = following(
            before, planned.facts, done[pk], today=today, known_since=since.get(pk, today)
        )
        known = replace(known, voided=planned.unit.voided_at is not None)
        if last is None or last.made_up or known != before:
            held_from = max(changed_at[pk], last.held_from) if last else changed_at[pk]
            rows.append(UnitHistory(unit_id=pk, held_from=held_from, content=stated_fields(known)))
    return rows
