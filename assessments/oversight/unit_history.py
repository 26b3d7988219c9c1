"""Keeps each unit's facts as they change, so that a past day is answered from what was known."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import date, datetime
from typing import Any

from django.db import models, transaction
from django.db.models import Min, OuterRef, Subquery
from django.utils import timezone

from accounts.models import Organisation
from assessments.models.unit_history import Knowledge, Known, UnrecordedChange
from assessments.planning.plans import plans
from casefile.codec import to_plain
from core.bulk import insert
from fracture.schedule.facts import UnitFacts
from fracture.schedule.lapses import DoneDays, ended_lapses, still_true
from fracture.vocabulary import DutyKind
from inspections.selectors import restarting_inspections
from plants.models import Location, Unit
from plants.models.locations import stale

#: Units to one transaction, which holds up the owner's writers.
BATCH = 250


def note_unrecorded(unit_ids: set[int], *, assessing: bool) -> None:
    """Inside a write. The facts are read once it has committed, or else by the next sweep."""
    if not unit_ids:
        return
    now = timezone.now()
    insert([UnrecordedChange(unit_id=pk, at=now) for pk in unit_ids])
    # A unit that takes many batches to assess is recorded after its last, not after each.
    transaction.on_commit(lambda: record_changes(unit_ids, once_assessed=assessing), robust=True)


def record_changes(among: Collection[int] | None = None, *, once_assessed: bool = False) -> None:
    notes = UnrecordedChange.objects.all()
    if once_assessed:
        waiting = Location.objects.live().filter(stale(), unit=OuterRef("unit"))
        notes = notes.exclude(models.Exists(waiting))
    by_owner = defaultdict(list)
    for owner_id, unit_id in notes.values_list("unit__plant__organisation", "unit").distinct():
        if among is None or unit_id in among:
            by_owner[owner_id].append(unit_id)
    for owner_id, unit_ids in by_owner.items():
        for start in range(0, len(unit_ids), BATCH):
            _record(owner_id, unit_ids[start : start + BATCH])


def latest(units: models.QuerySet[Unit], before: datetime | None = None) -> dict[int, Knowledge]:
    return {row.unit_id: row for row in latest_rows(units, before)}


def latest_rows(
    units: models.QuerySet[Unit], before: datetime | None = None
) -> models.QuerySet[Knowledge]:
    """Each unit's last row, or its last before that time."""
    rows = Knowledge.objects.filter(unit=OuterRef("pk")).order_by("-held_from", "-pk")
    if before:
        rows = rows.filter(held_from__lt=before)
    last = units.order_by().annotate(last=Subquery(rows.values("pk")[:1])).values("last")
    return Knowledge.objects.filter(pk__in=last)


def first_known(units: models.QuerySet[Unit]) -> dict[int, date]:
    rows = Knowledge.objects.filter(unit__in=units.values("pk")).values_list("unit")
    return {pk: timezone.localdate(at) for pk, at in rows.annotate(Min("held_from"))}


def done_days(unit_ids: Iterable[int]) -> dict[int, dict[DutyKind, list[date]]]:
    found: Any = defaultdict(lambda: defaultdict(list))
    completed = restarting_inspections().filter(unit__in=unit_ids)
    for unit_id, duty, day in completed.order_by().values_list("unit", "duty", "ended"):
        found[unit_id][DutyKind(duty)].append(day)
    return found  # type: ignore[no-any-return]


def following(
    before: Known | None, facts: UnitFacts, done: DoneDays, *, today: date, known_since: date
) -> Known:
    """The new facts, with the duties that have been done late."""
    if before is None:
        return Known(facts)
    lapses = still_true([*before.lapses, *ended_lapses(before.facts, facts, today)], done)
    # While an owner's old records are being entered, a gap in them shows nothing.
    seen = (lapse for lapse in lapses if lapse.done and lapse.done > known_since)
    return Known(facts, tuple(dict.fromkeys(seen)))


@transaction.atomic
def _record(owner_id: int, unit_ids: list[int]) -> None:
    # The writers' own lock, so that the facts are of one moment and the rows stay in order.
    Organisation.objects.select_for_update(no_key=True).get(pk=owner_id)
    # Read before the facts: an assessment that commits in between keeps its note.
    notes = list(UnrecordedChange.objects.filter(unit__in=unit_ids).order_by("at"))
    changed_at = {note.unit_id: note.at for note in notes}
    insert(_new_rows(changed_at) if notes else [])
    for start in range(0, len(notes), 10_000):
        ids = [note.pk for note in notes[start : start + 10_000]]
        UnrecordedChange.objects.filter(pk__in=ids).delete()


def _new_rows(changed_at: dict[int, datetime]) -> list[Knowledge]:
    units, today = Unit.objects.filter(pk__in=changed_at), timezone.localdate()
    previous, since, done = latest(units), first_known(units), done_days(changed_at)
    rows = []
    for planned in plans(units, today):
        pk = planned.unit.pk
        last = previous.get(pk)
        before = last.known if last else None
        known = following(
            before, planned.facts, done[pk], today=today, known_since=since.get(pk, today)
        )
        known = replace(known, voided=planned.unit.voided_at is not None)
        if last is None or last.made_up or known != before:
            held_from = max(changed_at[pk], last.held_from) if last else changed_at[pk]
            rows.append(Knowledge(unit_id=pk, held_from=held_from, content=to_plain(known)))
    return rows
