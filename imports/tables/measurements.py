"""Turns one finding's rows into new or corrected measurements."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from itertools import count
from typing import Any

from django.utils.translation import gettext as _

from assessments.unexported_inputs import HISTORY, UnexportedInputs
from casefile.flaws import REQUIRED, flaw_faults
from casefile.reading import Record as Row
from core import bulk
from imports.tables.conditions import Conditions
from imports.tables.draft import Draft
from imports.tables.matching import Unmatched
from imports.tables.needs import refuse_lacking
from imports.tables.outcome import Incomplete
from imports.tables.placing import Placed, take_back_steel
from imports.tables.steels import Steels
from inspections.inputs import gather_inputs, stated
from inspections.models import GrindingPass, Inspection, Measurement
from inspections.models.findings import MEASUREMENT_FIELDS
from inspections.rows import with_stated_before

_MAY_LACK = ("zone", "thickness_mm", "steel")
#: A report that gives no depth does not say that the crack has none.
_NEVER_CLEARED = frozenset({"length_mm", "depth_mm", "ligament_mm", "position_mm"})


@dataclass(frozen=True, slots=True)
class Measuring:
    draft: Draft
    steels: Steels
    conditions: Conditions
    unexported: UnexportedInputs
    today: date
    #: By row number.
    digests: Mapping[int, str]
    #: The stored measurements that rows of this file were imported as before.
    claimed: Collection[int]

    def draft_finding(
        self, placed: Placed, inspections: Mapping[int, Inspection]
    ) -> list[tuple[Measurement, Row]]:
        """Returns the measurement of each row that was not imported before.

        `inspections` holds each such row's, by number.
        """
        turns = count(max((each.sequence for each in placed.stored), default=0) + 1)
        live = [each for each in placed.stored if not each.voided_at]
        free = Unmatched(live, self.claimed)
        exported: list[tuple[Measurement, Row]] = []
        written: list[tuple[Measurement, Row]] = []
        added: dict[date, int] = {}
        for row in placed.rows:
            if row.row not in inspections:
                match = next((m for m in live if m.source_digest == self.digests[row.row]), None)
            elif match := free.take_exported(row, inspections[row.row]):
                self.draft.count(row)
                exported.append((match, row))
            elif match := free.take_corrected(row, inspections[row.row]):
                written.append((match, row))
            else:
                new = self._add(placed, inspections[row.row], next(turns), row)
                added[new.inspected] = new.sequence
                written.append((new, row))
            if match and match.sequence < added.get(match.inspected, 0):
                self._move_last(match, live, turns, row)
        if written:
            self._write([*live, *(each for each, _row in written if each.pk is None)], written)
        return [*exported, *written]

    def refuse_alone(self, row: Row) -> None:
        """The faults of a row that has no place in the register, as far as it shows them alone."""
        unknowable = {*REQUIRED, "steel", "yield_mpa"} - {"length_mm"}
        skip = row.unreadable | unknowable
        self.draft.refuse_for(row, flaw_faults(row.values, today=self.today, skip=skip))

    def _add(self, placed: Placed, inspection: Inspection, turn: int, row: Row) -> Measurement:
        measurement = bulk.new(
            Measurement,
            finding=placed.finding,
            inspection=inspection,
            inspected=row.values["inspected"],
            sequence=turn,
            source_digest=self.digests[row.row],
        )
        if row.values.get("after_grinding"):
            self.draft.passes.append(GrindingPass(measurement=measurement))
        self.draft.count(row, created=True)
        return self.draft.add(measurement, row)

    def _write(self, every: list[Measurement], written: list[tuple[Measurement, Row]]) -> None:
        """In order of date, since what a row may leave unsaid depends on those before it."""
        rows = {each.sequence: row for each, row in written}
        new: set[str] = set()
        cause = written[0][1]
        for measurement, before in with_stated_before(every):
            if row := rows.get(measurement.sequence):
                values = self._values(row)
                if measurement.pk:
                    self._correct(measurement, values, before, row)
                else:
                    if "yield_mpa" in values and not (before or "steel" in values):
                        take_back_steel(self.draft, measurement, row)
                    self._fill(measurement, values, before, row)
                self._check(measurement, before, row)
                if len(every) > 1:
                    new.update(stated(measurement, MEASUREMENT_FIELDS))
                cause = row
            elif new:
                self.conditions.restate(measurement, new, cause)

    def _values(self, row: Row) -> dict[str, Any]:
        values = {name: row.values[name] for name in MEASUREMENT_FIELDS if name in row.values}
        if "method" in values:
            values["method"] = "+".join(dict.fromkeys(values["method"]))
        if "steel" in values:
            values["steel"] = self.steels.of(row)
        return values

    def _fill(
        self, measurement: Measurement, values: dict[str, Any], before: Mapping[str, Any], row: Row
    ) -> None:
        repeated = self.conditions.repeated(measurement.finding, values, before, row)
        for name in values.keys() - repeated:
            setattr(measurement, name, values[name])
        if repeated:
            self.draft.left_to_register[frozenset(repeated)].append(row.row)

    def _correct(
        self, measurement: Measurement, values: dict[str, Any], before: Mapping[str, Any], row: Row
    ) -> None:
        """An empty cell clears a stored value, but no size. A column that is absent leaves it."""
        columns = self.draft.table.headers.keys() | row.values.keys()
        kept = stated(measurement, tuple({"steel", "repair_weld"} - columns))
        repeated = self.conditions.repeated(measurement.finding, kept | values, before, row)
        cleared = [name for name in MEASUREMENT_FIELDS if name in columns - _NEVER_CLEARED]
        own = {name: value for name, value in values.items() if name not in repeated}
        changed = self.draft.change(measurement, dict.fromkeys(cleared) | own, row)
        if changed and measurement.version > 1:
            message = _("These rows replace a measurement that had been corrected: %(names)s.")
            self.draft.notice(message, row.row)
        self.draft.digested[measurement] = measurement.source_digest
        measurement.source_digest = self.digests[row.row]
        self.draft.count(row, updated=changed)

    def _check(self, measurement: Measurement, before: Mapping[str, Any], row: Row) -> None:
        location, unit = measurement.finding.location, measurement.finding.unit
        inputs = gather_inputs(measurement, location, unit, [], before)
        skip = row.unreadable
        if "steel" in row.values and self.steels.of(row) is None:
            # The location's steel must not stand in for a name that was not understood.
            alone = flaw_faults(
                row.values, steel_names=self.steels.names, today=self.today, skip=skip
            )
            about_steel = {"steel", "yield_mpa"}
            self.draft.refuse_for(row, (fault for fault in alone if fault.column in about_steel))
            skip |= about_steel
        if self.draft.allow_incomplete:
            skip |= self._keep_incomplete(inputs.values, row)
        if faults := inputs.faults(skip, self.today):
            self.draft.refuse_for(row, faults)
        if "needs" in row.values:
            on_record = self.unexported.of_flaw(unit, location, inputs.steel)
            refuse_lacking(self.draft, row, [*on_record, HISTORY] if before else on_record)

    def _keep_incomplete(self, known: Mapping[str, Any], row: Row) -> set[str]:
        """The columns that neither the row nor the register states. A wrong value is no gap."""
        given = known.keys() | row.values.keys() | row.unreadable
        if "yield_mpa" in given:
            given.add("steel")
        if lacks := [name for name in _MAY_LACK if name not in given]:
            plant, unit, label = (row.values[name] for name in ("plant", "unit", "id"))
            self.draft.incomplete.append(Incomplete(row.row, plant, unit, label, lacks))
            message = _("These rows cannot be assessed until they are completed: %(names)s.")
            self.draft.notice(message, row.row)
        return set(lacks)

    def _move_last(
        self, first: Measurement, live: list[Measurement], turns: Iterator[int], row: Row
    ) -> None:
        """The file puts a new row before this stored one, and a day's last decides the work."""
        later = [m for m in live if m.inspected == first.inspected and m.sequence >= first.sequence]
        for measurement in sorted(later, key=lambda each: each.sequence):
            self.draft.change(measurement, {"sequence": next(turns)}, row)
