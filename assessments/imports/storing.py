"""Writes a draft in bulk. The caller holds the organisation's lock."""

from collections.abc import Iterable, Iterator
from itertools import islice

from django.utils.translation import gettext as _

from accounts import audit
from accounts.models import Actor, AuditEvent
from accounts.models.base import Record
from accounts.writing import Edit as AuditedEdit
from accounts.writing import before_adding, before_editing
from assessments.bulk import insert
from assessments.imports.draft import Draft, Edit
from assessments.imports.trace import trace_of
from assessments.models import Import
from inspections.models import Measurement
from plants.models import CounterReading, Location, Unit
from plants.staleness import mark_stale

_BATCH = 900


def store_draft(draft: Draft, record: Import, actor: Actor, reason: str = "") -> None:
    before_adding(each for records in draft.new.values() for each in records)
    record.trace = trace_of(draft)
    record.save()
    for records in draft.new.values():
        for each in records:
            each.source_file_id = record.file_id
        insert(records)
    Measurement.objects.bulk_update(list(draft.digested), ["source_digest"], batch_size=100)
    summary = ("kind", "complete", "created", "updated", "unchanged", "skipped", "made")
    changes = {name: (None, getattr(record, name)) for name in summary}
    changes["sha256"] = (None, record.file.sha256)
    audit.append([audit.event(actor, "created", record, record.place, changes)])
    # The new facts first, so that the edits answer only for what they change.
    mark_records_stale([*draft.new[Measurement], *draft.new[CounterReading]])
    edits = list(draft.edits.values())
    audited = [AuditedEdit(edit.record, _event(edit, record, actor, reason)) for edit in edits]
    before_editing(audited)
    for edit in edits:
        save_edit(edit.record, edit.changes)
    audit.append(each.event for each in audited)
    mark_records_stale(draft.edits)


def save_edit(record: Record, names: Iterable[str]) -> None:
    record.version += 1
    columns = {*names, "version"}
    if "commissioned" in columns:
        columns ^= {"commissioned", "commissioned_on", "commissioned_year"}
    record.save(update_fields=columns)


def _event(edit: Edit, source: Import, actor: Actor, reason: str) -> AuditEvent:
    origin = _("Imported from %(file)s, row %(row)d") % {"file": source, "row": edit.row}
    reason = f"{reason} ({origin})" if reason else origin
    return audit.event(actor, "changed", edit.record, edit.record.place, edit.changes, reason)


def mark_records_stale(records: Iterable[Record]) -> None:
    location_ids, unit_ids = set(), set()
    for record in records:
        if isinstance(record, Measurement):
            location_ids.add(record.finding.location_id)
        elif isinstance(record, CounterReading):
            unit_ids.add(record.unit_id)
        elif isinstance(record, Unit):
            unit_ids.add(record.pk)
    for batch in batches(location_ids):
        mark_stale(Location.objects.filter(pk__in=batch))
    for batch in batches(unit_ids):
        mark_stale(Location.objects.live().filter(unit__in=batch))


def batches(ids: Iterable[int]) -> Iterator[list[int]]:
    remaining = iter(sorted(ids))
    while batch := list(islice(remaining, _BATCH)):
        yield batch
