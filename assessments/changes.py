"""Notes whose plan a write may have changed, in that write's transaction.

Facts change only with an audit event, and results only in `assessing`. Those two call here.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from accounts.models import AuditEvent
from assessments.bulk import insert
from assessments.knowledge import note_unrecorded
from assessments.models import Import, UnplannedChange
from inspections.models import Inspection, Measurement
from plants.models import CounterReading, Location, MaterialTest


def note_changed(unit_ids: Iterable[int], *, assessing: bool = False) -> None:
    changed = set(unit_ids)
    insert([UnplannedChange(unit_id=unit_id) for unit_id in changed])
    note_unrecorded(changed, assessing=assessing)


def on_events_appended(events: Sequence[AuditEvent], **_signal: Any) -> None:
    unit_ids = {event.unit_id for event in events if event.unit_id}
    for event in events:
        if event.subject_type == "steel" and event.action != "steel.created":
            unit_ids |= _units_with([Location, Measurement], steel=event.subject_id)
        elif event.subject_type == "materialtest" and not event.unit_id:
            steel_id = MaterialTest.objects.get(pk=event.subject_id).steel_id
            unit_ids |= _units_with([Location, Measurement], steel=steel_id or 0)
        elif event.subject_type == "import":
            # What a file creates has no event of its own.
            file_id = Import.objects.get(pk=event.subject_id).file_id
            created = [Location, CounterReading, Inspection, Measurement]
            unit_ids |= _units_with(created, source_file=file_id)
    note_changed(unit_ids)


def _units_with(tables: Iterable[Any], **match: int) -> set[int]:
    found: set[int] = set()
    for table in tables:
        path = "finding__unit" if table is Measurement else "unit"
        found.update(
            table.objects.filter(**match).order_by().values_list(path, flat=True).distinct()
        )
    return found
