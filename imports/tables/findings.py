"""A table of findings, with the units, locations and inspections that its rows name."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.roles import Right
from casefile.reading import Record as Row
from fracture.vocabulary import DutyKind
from imports.tables.conditions import Conditions
from imports.tables.digests import digests_as_rounded, row_digests
from imports.tables.draft import Draft
from imports.tables.logbook import Logbook
from imports.tables.measurements import Measuring
from imports.tables.placing import place_rows
from imports.tables.register import Register, by_unit, full_name
from imports.tables.sharpening import sharpen
from imports.tables.skipping import Skipped
from imports.tables.steels import Steels
from imports.tables.unit_facts import agreed, settle_unit
from imports.tables.work import draft_work
from inspections.models import Inspection, Measurement
from plants.models import Unit

KEY = ("plant", "unit", "id", "inspected")


class _Earlier(NamedTuple):
    """The measurement that a row was imported as before."""

    pk: int
    inspection_id: int
    version: int
    is_voided: bool


def draft_findings(
    draft: Draft, register: Register, skipped: Skipped, *, complete: bool, repeat: bool
) -> None:
    """In a `repeat` of an earlier table, only the completion of its inspections is new."""
    _Findings(draft, register, skipped, complete=complete, repeat=repeat).draft_all()


class _Findings:
    def __init__(
        self, draft: Draft, register: Register, skipped: Skipped, *, complete: bool, repeat: bool
    ) -> None:
        self._draft, self._register, self._skipped = draft, register, skipped
        self._complete, self._repeat = complete, repeat
        self._logbook = Logbook(register, draft)
        self._steels = Steels(register, draft)
        self._digests = row_digests(draft.table.records)
        older = digests_as_rounded(draft.table)
        known = _imported_before(register, {*self._digests.values(), *older.values()})
        self._read_as_rounded = {
            row: digest
            for row, digest in older.items()
            if digest in known and self._digests[row] not in known
        }
        self._to_sharpen: dict[int, Row] = {}
        digests = self._digests | self._read_as_rounded
        self._earlier = {row: known[digest] for row, digest in digests.items() if digest in known}
        claimed = {earlier.pk for earlier in self._earlier.values()}
        self._measuring = Measuring(
            draft,
            self._steels,
            Conditions(draft),
            register.unexported,
            timezone.localdate(),
            digests,
            claimed,
        )

    def draft_all(self) -> None:
        keyed = []
        for row in self._draft.table.records:
            if self._draft.has(row, KEY):
                keyed.append(row)
            else:
                self._measuring.refuse_alone(row)
        for rows in by_unit(keyed):
            self._draft_unit(rows)
        sharpen(self._draft, self._to_sharpen, self._digests)

    def _draft_unit(self, rows: list[Row]) -> None:
        fresh = [] if self._repeat else [row for row in rows if row.row not in self._earlier]
        unit = self._register.find_unit(rows[0])
        if unit is None and fresh:
            unit = self._register.add_unit(fresh)
        allowed = [row for row in rows if unit and self._register.allows(Right.INSPECT, unit, row)]
        if not (unit and allowed):
            for row in fresh:
                self._measuring.refuse_alone(row)
            # With no fresh row to refuse, the unit has been renamed or voided since.
            self._draft.count(*rows)
            return
        for row in rows:
            if self._repeat or row.row in self._earlier:
                self._pass_over(unit, row)
        if not fresh:
            return
        settle_unit(self._draft, self._register, unit, fresh)
        inspections = self._inspections(unit, fresh)
        labels = {row.values["id"] for row in fresh}
        in_play = [row for row in rows if row.values["id"] in labels]
        for placed in place_rows(self._draft, self._steels, unit, in_play):
            for measurement, row in self._measuring.draft_finding(placed, inspections):
                draft_work(self._draft, self._register, self._logbook, measurement, row)

    def _pass_over(self, unit: Unit, row: Row) -> None:
        """A row that was imported before changes no measurement, whatever has become of it."""
        earlier = self._earlier.get(row.row)
        if earlier is None or earlier.is_voided or earlier.version > 1:
            message = _("Imported before, and since corrected or voided: rows %(names)s.")
            self._draft.notice(message, row.row)
        if earlier and row.row in self._read_as_rounded:
            self._to_sharpen[earlier.pk] = row
        inspection = self._logbook.by_id.get(earlier.inspection_id) if earlier else None
        if inspection and self._completes(unit) and self._logbook.may_declare(inspection, unit):
            self._draft.change(inspection, {"completed": True}, row)
        if inspection:
            self._note_completion(unit, inspection)
        self._draft.count(row, updated=inspection in self._draft.edits)

    def _inspections(self, unit: Unit, rows: list[Row]) -> dict[int, Inspection]:
        """Each row's inspection, by row number."""
        groups = defaultdict(list)
        for row in rows:
            groups[row.values.get("inspection") or row.values["inspected"]].append(row)
        found: dict[int, Inspection] = {}
        for group in groups.values():
            inspection = self._logbook.enter(
                unit, DutyKind.NDT, group, "inspected", done=self._completes(unit)
            )
            if inspection.pk is None:
                inspection.inspector = agreed([row.values.get("inspector") for row in group]) or ""
            self._note_completion(unit, inspection)
            found |= dict.fromkeys((row.row for row in group), inspection)
        return found

    def _completes(self, unit: Unit) -> bool:
        return self._complete and not self._skipped.may_be_of_unit(unit.plant.name, unit.name)

    def _note_completion(self, unit: Unit, inspection: Inspection) -> None:
        if not inspection.completed and self._skipped.may_be_of_unit(unit.plant.name, unit.name):
            message = _(
                "These inspections stay partial, since rows were skipped: %(names)s. "
                "If they covered the whole unit, mend those rows and import them with --complete."
            )
        elif not inspection.completed:
            message = _(
                "These inspections are partial and restart no interval: %(names)s. "
                "If they covered the whole unit, import again with --complete."
            )
        elif self._complete:
            message = _(
                "These inspections are completed, and restart the interval "
                "unless their methods are unsuitable: %(names)s."
            )
        else:
            return
        self._draft.notice(message, f"{inspection} ({full_name(unit)})")


def _imported_before(register: Register, digests: Collection[str]) -> dict[str, _Earlier]:
    measurements = Measurement.objects.filter(finding__unit__plant__in=register.plant_ids)
    rows = (
        measurements.exclude(register.undone())
        .order_by()
        .values_list("source_digest", "pk", "inspection", "version", "voided_at")
    )
    return {
        digest: _Earlier(pk, inspection_id, version, voided_at is not None)
        for digest, pk, inspection_id, version, voided_at in rows.iterator()
        if digest in digests
    }
