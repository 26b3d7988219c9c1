"""Imports a table or a field sheet. `imports.undo` takes an import back."""

import hashlib
import mimetypes
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, replace
from datetime import date
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts.files import store_file
from accounts.models import Actor, Organisation, StoredFile
from accounts.models.people import signature
from accounts.roles import Right
from accounts.writing import text_faults, writing
from assessments.assessing import assess_stale
from assessments.models import Decision
from assessments.tasks import enqueue_sweep
from casefile.fields import TableKind
from casefile.reading import ReadOptions, Records, read_records
from core.errors import refusal
from imports.field_sheets.importing import import_field_sheet
from imports.field_sheets.parsing import is_field_sheet
from imports.models import Import
from imports.results import ImportOutcome
from imports.tables import findings, inspections, similar_names, starts, units
from imports.tables.checking import CheckedDraft, ImportChoices, draft_table
from imports.tables.closed_history import check_history_date, close_history
from imports.tables.existing_findings import ExistingFindings
from imports.tables.preview import MOST_LOCATIONS, choose_sample, preview_rows, verdicts_now
from imports.tables.register import find_owner
from imports.tables.storing import note_plants, store_draft
from plants.models import Location, Plant
from tabular.faults import Fault, InputError

_REQUIRED = {
    TableKind.FINDINGS: (*findings.KEY, "length_mm"),
    TableKind.UNITS: units.KEY,
    TableKind.INSPECTIONS: inspections.REQUIRED,
    TableKind.STARTS: starts.REQUIRED,
}
#: An importer needs one of these rights at some plant. Each row is checked besides.
_RIGHTS = {
    TableKind.FINDINGS: (Right.INSPECT,),
    TableKind.UNITS: (Right.REGISTER, Right.PLAN),
    TableKind.INSPECTIONS: (Right.INSPECT, Right.PLAN),
    TableKind.STARTS: (Right.PLAN,),
}


FIELD_SHEET = "field-sheet"
#: A field sheet names its own unit and is stored in one step, so it ignores these options.
_NOT_NEEDED = ("organisation", "progress")
#: A callback that gets the per cent done, and 100. It may be called inside the transaction.
Progress = Callable[[int, int], None]
_READ, _CHECKED, _STORED, _ALL = 10, 25, 45, 100


def import_by_content(*, kind: str, content: bytes, **how: Any) -> ImportOutcome:
    """Import a field sheet if the file is one, and otherwise a table.

    The arguments are those of `import_table`. An option that a field sheet cannot honour is
    refused, not ignored.
    """
    if kind != FIELD_SHEET and not is_field_sheet(content):
        return import_table(kind=TableKind(kind), content=content, **how)
    if kind not in (FIELD_SHEET, TableKind.FINDINGS):
        raise refusal(_("This file is a field sheet."), _("Import it as findings."))
    actor, name = how.pop("actor"), how.pop("name")
    dry_run = any([how.pop("dry_run", False), how.pop("preview", False)])
    reading = how.pop("options", ReadOptions()) != ReadOptions()
    if reading or any(value for key, value in how.items() if key not in _NOT_NEEDED):
        problem = _("A field sheet takes no option but a dry run: it says all that is needed.")
        raise refusal(problem, _("Leave the others out."))
    return import_field_sheet(actor=actor, name=name, content=content, dry_run=dry_run)


def import_table(
    *,
    actor: Actor,
    organisation: Organisation | str | None,
    kind: TableKind,
    name: str,
    content: bytes,
    options: ReadOptions,
    complete: bool = False,
    skip_bad: bool = False,
    allow_incomplete: bool = False,
    history_before: date | None = None,
    renames: Mapping[str, str] | None = None,
    new_names: bool = False,
    dry_run: bool = False,
    preview: bool = False,
    reason: str = "",
    progress: Progress | None = None,
) -> ImportOutcome:
    """Store a table, or raise InputError with every fault and store nothing.

    `organisation` may be a name, or None to find it from the plants named. A `preview` is a dry
    run that also gives the verdicts, and returns lookalike names in place of refusing them.
    The other options are those of `stayring import`.
    """
    kind, tell = TableKind(kind), progress or _tell_nobody
    choices = ImportChoices(
        complete=complete,
        skip_bad=skip_bad,
        allow_incomplete=allow_incomplete,
        history_before=history_before,
        new_names=new_names or preview,
        reason=reason.strip(),
    )
    _check_choices(kind, choices)
    table = _read(content, name, kind, options)
    similar_names.rename(table, renames or {})
    tell(_READ, _ALL)
    with transaction.atomic():
        if not isinstance(organisation, Organisation):
            organisation = find_owner(actor, table, organisation)
        record = Import(organisation=organisation, kind=kind, **signature(actor))
        record.options = {**asdict(options), "sheet": table.sheet}
        run = _TableImport(actor, record, content, choices, tell, keep=not (dry_run or preview))
        outcome = run.preview(table) if preview else run.carry_out(table)
        if outcome.record is None:
            transaction.set_rollback(True)  # This also drops a first organisation.
    del table, run
    if not (dry_run or preview):
        assess_owner(organisation.pk, tell)
    tell(_ALL, _ALL)
    return outcome


def assess_owner(organisation_id: int, progress: Progress | None = None) -> None:
    """Assess all of the owner's stale locations, so that a second try finishes a cut-off import."""
    if settings.REDIS_URL:
        enqueue_sweep()
    else:
        _assess(Location.objects.filter(unit__plant__organisation=organisation_id), progress)


@dataclass(slots=True)
class _TableImport:
    """One table's import. A dry run takes the same steps, so that the two cannot disagree."""

    actor: Actor
    record: Import
    content: bytes
    choices: ImportChoices
    tell: Progress
    keep: bool

    def carry_out(self, table: Records) -> ImportOutcome:
        with writing(self.record.organisation_id):
            checked = self._check(table)
            existing = self._watch(checked)
            if self.keep or self.choices.history_before:
                self._store(checked)
        if self.record.pk:
            existing.assess()
            existing.note_eased()
        return self._finish(checked)

    def preview(self, table: Records) -> ImportOutcome:
        with writing(self.record.organisation_id):
            checked = self._check(table)
            existing = self._watch(checked)
            before = verdicts_now(checked.register)
            self._store(checked)
        draft, register = checked.draft, checked.register
        sample = choose_sample(draft, register)
        _assess(Location.objects.filter(pk__in=sample.taken), self.tell)
        existing.assess(MOST_LOCATIONS, but=sample.left_out)
        existing.note_eased()
        outcome = self._finish(checked)
        verdicts, rows = preview_rows(draft, register, checked.skipped, before, sample)
        notices = [*sample.notices(), *outcome.notices]
        return replace(outcome, verdicts=verdicts, rows=rows, notices=notices)

    def _watch(self, checked: CheckedDraft) -> ExistingFindings:
        existing = ExistingFindings(
            checked.draft, checked.register, None if self.keep else MOST_LOCATIONS
        )
        if self.choices.complete:
            existing.note_left_out()
        return existing

    def _check(self, table: Records) -> CheckedDraft:
        _require_some_right(self.actor, self.record)
        again = self._came_before()
        checked = draft_table(self.actor, self.record, table, self.choices, again=again)
        self.tell(_CHECKED, _ALL)
        return checked

    def _came_before(self) -> bool:
        imports = Import.objects.live().filter(organisation=self.record.organisation_id)
        same = imports.filter(file__sha256=hashlib.sha256(self.content).hexdigest())
        return same.filter(options=self.record.options).exists()

    def _store(self, checked: CheckedDraft) -> None:
        if not checked.draft.is_empty:
            self._save(checked)
        self.tell(_STORED, _ALL)

    def _save(self, checked: CheckedDraft) -> None:
        record, name = self.record, checked.draft.table.name
        if self.keep:
            record.file = store_file(
                actor=self.actor,
                organisation_id=record.organisation_id,
                name=name,
                content=self.content,
                content_type=mimetypes.guess_type(name)[0] or "application/octet-stream",
            )
        else:
            # A dry run makes only the row, because a file in the storage would not be rolled back.
            owner = record.organisation
            record.file = StoredFile.objects.create(organisation=owner, name="rehearsal", size=0)
        outcome = self._outcome(checked)
        for field in ("created", "updated", "unchanged", "skipped", "made", "notices"):
            setattr(record, field, getattr(outcome, field))
        store_draft(checked.draft, record, self.actor, self.choices.reason)

    def _finish(self, checked: CheckedDraft) -> ImportOutcome:
        closed = self._close_history(checked)
        outcome, record = self._outcome(checked), self.record
        if record.pk and (self.choices.history_before or outcome.warnings):
            record.trace["warnings"], record.notices = outcome.warnings, outcome.notices
            record.save(update_fields=["trace", "notices"])
        return replace(
            outcome,
            record=self.record if self.keep and self.record.pk else None,
            skipped_rows=checked.skipped.handed_back(),
            closed=closed,
            lookalikes=checked.lookalikes,
        )

    def _close_history(self, checked: CheckedDraft) -> int:
        """Close old findings as history, and return how many were closed.

        This is a separate write. Otherwise, what the decisions make milder would be recorded as
        eased by the import's edits.
        """
        record, before = self.record, self.choices.history_before
        if before is None:
            return 0
        with writing(record.organisation_id):
            taken, closed = close_history(
                checked.draft, checked.register, checked.skipped, before, self.choices.reason
            )
            checked.draft.notice(_("Findings closed as history: %(names)s."), closed)
            if taken and record.pk is None:
                self._save(checked)
            if record.pk:
                record.trace["decisions"] = taken
                decisions = Decision.objects.select_related("finding").in_bulk(taken)
                note_plants(record, (each.finding for each in decisions.values()))
        return closed

    def _outcome(self, checked: CheckedDraft) -> ImportOutcome:
        outcome, skipped = checked.draft.outcome(), checked.skipped
        notices = [*outcome.notices, *skipped.notices(TableKind(self.record.kind))]
        return replace(outcome, skipped=len(skipped), notices=notices)


def _check_choices(kind: TableKind, choices: ImportChoices) -> None:
    for_findings = {
        "--complete": choices.complete,
        "--allow-incomplete": choices.allow_incomplete,
        "--history-before": choices.history_before,
    }
    faults = [
        Fault(problem=_("%s is only for findings.") % option, remedy=_("Leave it out."))
        for option, given in for_findings.items()
        if given and kind is not TableKind.FINDINGS
    ]
    if faults := [*faults, *text_faults("reason", choices.reason)]:
        raise InputError(faults)
    if choices.history_before:
        check_history_date(choices.history_before)


def _read(content: bytes, name: str, kind: TableKind, options: ReadOptions) -> Records:
    table = read_records(content, name=name, kind=kind, options=options, required=_REQUIRED[kind])
    if not (table.records or table.faults):
        problem = _("The file has a header but no rows.")
        raise InputError([Fault(problem=problem, remedy=_("Add the rows."), file=name)])
    return table


def _require_some_right(actor: Actor, record: Import) -> None:
    owner = Organisation.objects.live().filter(pk=record.organisation_id)
    plants = Plant.objects.live().filter(organisation=record.organisation_id)
    if not any(
        owner.visible_to(actor, right).exists() or plants.visible_to(actor, right).exists()
        for right in _RIGHTS[TableKind(record.kind)]
    ):
        raise PermissionDenied(_("Your role does not allow this import."))


def _assess(locations: QuerySet[Location], progress: Progress | None) -> None:
    tell, share = progress or _tell_nobody, _ALL - _STORED
    assess_stale(locations, lambda done, total: tell(_STORED + share * done // total, _ALL))


def _tell_nobody(done: int, total: int) -> None:
    pass
