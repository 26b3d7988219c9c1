"""Undoes an import: voids what it created and restores what it changed, unless work rests on it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import models
from django.db.models import F, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import audit
from accounts.models import Actor
from accounts.models.people import signature
from accounts.roles import Right
from accounts.write_hooks import Edit
from accounts.writing import (
    assign,
    before_editing,
    require_reason,
    writing,
)
from assessments.models import Decision, Deferral, Release, Withdrawal
from core.bulk import batches, insert
from core.errors import refusal
from core.models import ImportableRecord, Record
from imports.models import Import
from imports.services import assess_owner
from imports.tables.draft import TABLES, listed
from imports.tables.storing import mark_records_stale, save_edit
from imports.tables.undo_log import Change, changes_of, work_of
from inspections.models import Finding, Inspection, Measurement, Missing, Repair
from inspections.services.inspections import reopen_if_unproven, right_for, void_answer
from plants.models import CounterReading, Location, Plant, Steel, Unit
from plants.selectors import is_in_use
from plants.services.counters import backward_faults
from plants.services.units import PLANNING_FIELDS
from plants.staleness import mark_stale
from tabular.faults import Fault, InputError

#: The relations that a record's `place` and name are read from.
_RELATED: dict[type[ImportableRecord], tuple[str, ...]] = {
    Plant: ("organisation",),
    Steel: ("organisation",),
    Unit: ("plant",),
    Measurement: ("finding__unit__plant", "inspection"),
}
_RIGHTS: dict[type, Right] = {
    Plant: Right.ADMINISTER,
    Unit: Right.REGISTER,
    CounterReading: Right.PLAN,
    Decision: Right.DECIDE,
}
#: Rows of these models never block an undo: they are derived from the facts, or are mere
#: subscriptions. A row of any other model that refers to the import's records does block it.
_NO_WORK = frozenset(
    [
        "assessment",
        "cachedduty",
        "cachedstatus",
        "currentresult",
        "dirtyunit",
        "grindingpass",
        "import",
        "import_plants",
        "loggeddays",
        "logupload",
        "stricterunit",
        "unsettlededit",
        "unithistory",
        "notice",
        "reminded",
        "calendarlink",
        "report_plants",
        "materialtest_locations",
    ]
)


def undo_import(*, actor: Actor, record: Import, reason: str) -> None:
    """Undo an import, so that its file may come again. Refuse if later work builds on it."""
    with writing(record.organisation_id):
        record.refresh_from_db()
        created = [e for model in TABLES if model is not Steel for e in _made(model, record)]
        changed, decisions = dict(_changed(record)), list(_decisions(record))
        work = list(_work(record))
        _require_rights(actor, record, [*created, *decisions, *work], changed)
        require_reason(reason)
        _refuse_if_needed(record, created, list(changed))
        why = _("%(reason)s (undoing the import of %(file)s)") % {"reason": reason, "file": record}
        _restore(changed, actor, why)
        digests = [Measurement(pk=pk, source_digest=old) for pk, old in record.trace["digests"]]
        Measurement.objects.bulk_update(digests, ["source_digest"], batch_size=100)
        for each in work:
            void_answer(each, actor=actor, reason=why)
        _void(created, actor, why)
        _withdraw(decisions, actor, why)
        # A steel belongs to the whole register, and stays if it has been put to other use.
        _void([s for s in _made(Steel, record) if not is_in_use(s)], actor, why)
        mark_records_stale([*created, *changed, *work])
        record.voided_at, record.void_reason = timezone.now(), reason
        record.version += 1
        record.save(update_fields=["voided_at", "void_reason", "version"])
        audit.append([audit.event(actor, "voided", record, record.place, reason=reason)])
    assess_owner(record.organisation_id)


def _live(model: type[ImportableRecord]) -> QuerySet[Any]:
    rows = model._default_manager.filter(voided_at=None)
    return rows.select_related(*_RELATED.get(model, ("unit__plant",)))


def _made(model: type[ImportableRecord], record: Import) -> QuerySet[Any]:
    return _live(model).filter(source_file=record.file_id)


def _changed(record: Import) -> Iterator[tuple[ImportableRecord, Change]]:
    changes: dict[type[ImportableRecord], dict[int, Change]] = defaultdict(dict)
    for change in changes_of(record):
        changes[change.model][change.pk] = change
    for model, by_pk in changes.items():
        yield from ((each, by_pk[pk]) for pk, each in _live(model).in_bulk(by_pk).items())


def _work(record: Import) -> Iterator[Repair | Missing]:
    for model in (Repair, Missing):
        keys = [pk for name, pk in work_of(record) if name == model._meta.model_name]
        for batch in batches(keys):
            yield from model.objects.live().filter(pk__in=batch)


def _decisions(record: Import) -> Iterator[Decision]:
    standing = Decision.objects.filter(withdrawal=None).select_related("finding__unit__plant")
    for batch in batches(record.trace["decisions"] if record.trace else ()):
        yield from standing.filter(pk__in=batch)


def _require_rights(
    actor: Actor, record: Import, made: list[Any], changed: dict[ImportableRecord, Change]
) -> None:
    """Require the rights that the import itself needed, at each plant that it touched."""
    needed: dict[Right, set[int | None]] = defaultdict(set)
    for each in (*made, *changed):
        right = _RIGHTS.get(type(each), Right.INSPECT)
        if isinstance(each, Inspection):
            right = right_for(each.duty)
        elif isinstance(each, Unit) and each in changed:
            right = Right.PLAN if changed[each].before.keys() <= {*PLANNING_FIELDS} else right
        needed[right].add(each.place.plant_id)
    plants = Plant.objects.filter(organisation=record.organisation_id)

    def open_with(right: Right) -> set[int]:
        return set(plants.visible_to(actor, right).values_list("pk", flat=True))

    allowed = all(plant_ids <= open_with(right) for right, plant_ids in needed.items())
    may_write = needed or open_with(Right.INSPECT) or open_with(Right.PLAN)
    if not (allowed and may_write and Import.objects.visible_to(actor).contains(record)):
        raise PermissionDenied(_("Your role does not allow undoing this import."))


def _refuse_if_needed(
    record: Import, created: list[ImportableRecord], changed: list[ImportableRecord]
) -> None:
    if record.voided_at:
        raise refusal(_("The import has been undone already."))
    if "field_sheet" in record.options:
        problem = _("A field sheet's import cannot be undone in one step.")
        raise refusal(problem, _("Correct the sheet and import it again, or void its records."))
    if record.trace is None:
        problem = _("This import kept no record of what it changed, so it cannot be undone.")
        raise refusal(problem, _("Correct or void its records one by one."))
    remedy = _("Take that back first, or correct the import's records one by one.")
    if causes := list(_obstacles(record, created, changed)):
        raise InputError(Fault(problem=each, remedy=remedy, file=str(record)) for each in causes)


def _restore(changed: dict[ImportableRecord, Change], actor: Actor, reason: str) -> None:
    edits = []
    for record, change in changed.items():
        changes = assign(record, change.old_values(), change.before)
        edits.append(
            Edit(record, audit.event(actor, "changed", record, record.place, changes, reason))
        )
    before_editing(edits)
    for record, change in changed.items():
        save_edit(record, change.before)
    audit.append(edit.event for edit in edits)


def _void(records: list[ImportableRecord], actor: Actor, reason: str) -> None:
    edits = [Edit(r, audit.event(actor, "voided", r, r.place, reason=reason)) for r in records]
    before_editing(edits)
    now = timezone.now()
    for model in TABLES:
        for batch in batches(each.pk for each in records if isinstance(each, model)):
            rows = model._default_manager.filter(pk__in=batch)
            rows.update(voided_at=now, void_reason=reason, version=F("version") + 1)
    audit.append(edit.event for edit in edits)
    for each in records:
        if isinstance(each, Measurement) and each.inspection.by_checklist:
            reopen_if_unproven(each, actor=actor)


def _withdraw(decisions: list[Decision], actor: Actor, reason: str) -> None:
    insert([Withdrawal(decision=each, reason=reason, **signature(actor)) for each in decisions])
    audit.append(audit.event(actor, "withdrawn", d, d.place, reason=reason) for d in decisions)
    for batch in batches({each.finding.location_id for each in decisions}):
        mark_stale(Location.objects.filter(pk__in=batch))


def _obstacles(
    record: Import, created: list[ImportableRecord], changed: list[ImportableRecord]
) -> Iterator[str]:
    """Say which later work would be lost, or left without a basis, by undoing the import."""
    if edited := _edited_since(record, [*created, *changed]):
        yield _("These have been changed since: %s.") % listed(edited)
    own_decisions = set(record.trace["decisions"])
    own_work = set(work_of(record))
    found: dict[str, dict[Any, None]] = {}
    for each in (*_referring(record), *_later_on_same(record, [*created, *changed])):
        if (each._meta.model_name, each.pk) in own_work and getattr(each, "version", 1) == 1:
            continue
        if not (isinstance(each, Decision) and (each.pk in own_decisions or each.withdrawn)):
            found.setdefault(str(each._meta.verbose_name), {})[each] = None
    for kind, others in found.items():
        names = {"kind": kind, "names": listed(list(others))}
        yield _("Later work builds on it (%(kind)s): %(names)s.") % names
    if lower := _left_backward(record, [*created, *changed]):
        yield _("A counter would run backwards, to these readings: %s.") % listed(lower)


def _left_backward(record: Import, records: list[ImportableRecord]) -> list[str]:
    """The readings that would run backwards without the import's new counter or correction."""
    units = {each.unit_id: each.unit for each in records if isinstance(each, CounterReading)}
    before = {c.pk: c.old_values() for c in changes_of(record) if c.model is CounterReading}
    owned = CounterReading.objects.live().filter(unit__plant__organisation=record.organisation_id)
    left = defaultdict(list)
    for reading in owned.exclude(source_file=record.file_id) if units else ():
        reading.starts = before.get(reading.pk, {}).get("starts", reading.starts)
        left[reading.unit_id].append(reading.as_reading())
    return [
        f"{fault.value} ({unit})"
        for pk, unit in units.items()
        for fault in backward_faults(left[pk])
    ]


def _edited_since(record: Import, records: list[ImportableRecord]) -> list[ImportableRecord]:
    """The records that have been changed since the import.

    A later import that was itself undone raised the version twice and left no difference, so it
    does not count.
    """
    left_at = {(change.model, change.pk): change.version for change in changes_of(record)}
    later = Import.objects.filter(organisation=record.organisation_id, pk__gt=record.pk)
    undone = Counter(
        (change.model, change.pk)
        for each in later.exclude(voided_at=None)
        for change in changes_of(each)
    )
    return [
        each
        for each in records
        if each.version != left_at.get(key := (type(each), each.pk), 1) + 2 * undone[key]
    ]


def _referring(record: Import) -> Iterator[models.Model]:
    """Other records that refer to what the import created.

    They are found through the models' relations, so that a new model is never overlooked.
    """
    for model in TABLES.keys() - {Steel}:
        made = model._default_manager.filter(source_file=record.file_id, voided_at=None)
        relations: Any = model._meta.get_fields(include_hidden=True)
        for relation in relations:
            other = relation.related_model
            if other and not relation.concrete and other._meta.model_name not in _NO_WORK:
                yield from _not_its_own(other, record, Q(**{f"{relation.field.name}__in": made}))


def _later_on_same(record: Import, records: list[ImportableRecord]) -> Iterator[models.Model]:
    """What was signed or done after the import, at the older findings and units that it touched."""
    places = [each.place for each in records]
    finding_ids, unit_ids = {p.finding_id for p in places}, {p.unit_id for p in places}
    since = Q(created_at__gt=record.created_at)
    older = Finding.objects.live().filter(unit__plant__organisation=record.organisation_id)
    at_older = since & Q(finding__in=older.exclude(source_file=record.file_id))
    for model in (Measurement, Repair, Missing, Decision):
        yield from (e for e in _not_its_own(model, record, at_older) if e.finding_id in finding_ids)
    owned = since & Q(unit__plant__organisation=record.organisation_id)
    for signed in (Release, Deferral):
        yield from (e for e in _not_its_own(signed, record, owned) if e.unit_id in unit_ids)


def _not_its_own(model: Any, record: Import, condition: Q) -> Any:
    rows = model._default_manager.filter(condition)
    if issubclass(model, Record):
        rows = rows.filter(voided_at=None)
    if issubclass(model, ImportableRecord):
        rows = rows.exclude(source_file=record.file_id)
    return rows
