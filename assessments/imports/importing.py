"""An import from start to end: read, check, write and assess."""

import mimetypes
from collections.abc import Callable
from dataclasses import asdict
from functools import partial

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.files import store_file
from accounts.models import Actor, Organisation
from accounts.models.people import signature
from accounts.roles import Right
from accounts.writing import text_faults, writing
from assessments.assessing import assess_stale
from assessments.imports import findings, inspections, starts, units
from assessments.imports.digests import table_digest
from assessments.imports.draft import Draft, ImportOutcome
from assessments.imports.owners import find_owner
from assessments.imports.register import Register
from assessments.imports.storing import store_draft
from assessments.models import Import
from assessments.tasks import nudge
from casefile.fields import TableKind
from casefile.reading import ReadOptions, Records, read_records
from plants.models import Location, Plant
from tabular.faults import Fault, InputError

_REQUIRED = {
    TableKind.FINDINGS: (*findings.KEY, "length_mm"),
    TableKind.UNITS: units.KEY,
    TableKind.INSPECTIONS: inspections.REQUIRED,
    TableKind.STARTS: starts.REQUIRED,
}
#: Without one of these at some plant, no row could be imported. Each row is checked besides.
_RIGHTS = {
    TableKind.FINDINGS: (Right.INSPECT,),
    TableKind.UNITS: (Right.REGISTER, Right.PLAN),
    TableKind.INSPECTIONS: (Right.INSPECT, Right.PLAN),
    TableKind.STARTS: (Right.PLAN,),
}


def import_table(
    *,
    actor: Actor,
    organisation: Organisation | str | None,
    kind: TableKind,
    name: str,
    content: bytes,
    options: ReadOptions,
    complete: bool = False,
    dry_run: bool = False,
    reason: str = "",
    progress: Callable[[int, int], None] | None = None,
) -> ImportOutcome:
    """Store all of a table, or raise InputError with every fault and store nothing.

    `organisation` may be a name, or None to find it from the plants named. `complete` makes the
    inspections of findings completed ones. `progress` is told the batches assessed and in all.
    `reason` is kept with each update, beside the file's name.
    """
    kind = TableKind(kind)
    if complete and kind is not TableKind.FINDINGS:
        problem = _("--complete is only for findings.")
        raise InputError([Fault(problem=problem, remedy=_("Leave it out."))])
    if faults := list(text_faults("reason", reason)):
        raise InputError(faults)
    table = _read(content, name, kind, options)
    with transaction.atomic():
        if not isinstance(organisation, Organisation):
            organisation = find_owner(actor, table, organisation)
        record = Import(
            organisation=organisation,
            kind=kind,
            options={**asdict(options), "sheet": table.sheet},
            complete=complete,
            digest=table_digest(table.records),
            **signature(actor),
        )
        with writing(organisation.pk):
            stored = None if dry_run else content
            outcome = _check_and_store(actor, record, table, stored, reason.strip())
        if record.pk is None:
            transaction.set_rollback(True)  # Not even a first organisation stays.
    del table
    if not dry_run:
        _assess(organisation, progress)
    return outcome


def _read(content: bytes, name: str, kind: TableKind, options: ReadOptions) -> Records:
    table = read_records(content, name=name, kind=kind, options=options, required=_REQUIRED[kind])
    if not (table.records or table.faults):
        problem = _("The file has a header but no rows.")
        raise InputError([Fault(problem=problem, remedy=_("Add the rows."), file=name)])
    return table


def _check_and_store(
    actor: Actor, record: Import, table: Records, content: bytes | None, reason: str
) -> ImportOutcome:
    """Without `content`, only check."""
    _require_some_right(actor, record)
    draft = _draft(actor, record, table)
    outcome = draft.outcome()
    if content is not None and not draft.is_empty:
        record.file = store_file(
            actor=actor,
            organisation_id=record.organisation_id,
            name=table.name,
            content=content,
            content_type=mimetypes.guess_type(table.name)[0] or "application/octet-stream",
        )
        for name, value in asdict(outcome).items():
            setattr(record, name, value)
        store_draft(draft, record, actor, reason)
    return outcome


def _require_some_right(actor: Actor, record: Import) -> None:
    owner = Organisation.objects.live().filter(pk=record.organisation_id)
    plants = Plant.objects.live().filter(organisation=record.organisation_id)
    if not any(
        owner.visible_to(actor, right).exists() or plants.visible_to(actor, right).exists()
        for right in _RIGHTS[TableKind(record.kind)]
    ):
        raise PermissionDenied(_("Your role does not allow this import."))


def _draft(actor: Actor, record: Import, table: Records) -> Draft:
    draft = Draft(table)
    same = Import.objects.live().visible_to(actor)
    same = same.filter(organisation=record.organisation, kind=record.kind, digest=record.digest)
    earlier = same.order_by("-complete", "-pk").first()
    if earlier:
        message = _("These rows were imported on %(names)s. Any later correction stands.")
        draft.notice(message, timezone.localdate(earlier.created_at))
    if earlier and (earlier.complete or not record.complete):
        draft.count(rows=len(table.records))
        return draft
    drafters: dict[str, Callable[[Draft, Register], None]] = {
        TableKind.FINDINGS: partial(
            findings.draft_findings, complete=record.complete, repeat=earlier is not None
        ),
        TableKind.UNITS: units.draft_units,
        TableKind.INSPECTIONS: inspections.draft_inspections,
        TableKind.STARTS: starts.draft_starts,
    }
    drafters[record.kind](draft, Register(actor, record.organisation, draft))
    return draft


def _assess(organisation: Organisation, progress: Callable[[int, int], None] | None) -> None:
    """All that is stale, so that importing again finishes an import that was interrupted."""
    if settings.REDIS_URL:
        nudge()
    else:
        assess_stale(Location.objects.filter(unit__plant__organisation=organisation.pk), progress)
