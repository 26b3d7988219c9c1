"""Turns one finding's rows into new or corrected measurements."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from itertools import count
from typing import Any

from django.utils.translation import gettext as _

from assessments import bulk
from assessments.imports.draft import Draft
from assessments.imports.outcome import Incomplete
from assessments.imports.placing import Placed
from assessments.imports.steels import Steels
from casefile.flaws import REQUIRED, flaw_faults
from casefile.reading import Record as Row
from fracture.vocabulary import State
from inspections.inputs import gather_inputs, inherited, take_drawn_stress
from inspections.models import Finding, Inspection, Measurement
from inspections.models.findings import MEASUREMENT_FIELDS
from inspections.rows import is_row_of
from plants.models.locations import CONDITION_FIELDS

_MAY_LACK = ("zone", "thickness_mm", "steel")


@dataclass(frozen=True, slots=True)
class Measuring:
    draft: Draft
    steels: Steels
    today: date
    #: By row number.
    digests: Mapping[int, str]
    #: The stored measurements that rows of this file were imported as before.
    claimed: Collection[int]

    def draft_finding(self, placed: Placed, inspections: Mapping[int, Inspection]) -> None:
        """`inspections` holds each row's, by number. A row with none was imported before."""
        turns = count(max((each.sequence for each in placed.stored), default=0) + 1)
        live = [each for each in placed.stored if not each.voided_at]
        free = [each for each in live if each.pk not in self.claimed]
        added: dict[date, int] = {}
        for row in placed.rows:
            if row.row not in inspections:
                match = next((m for m in live if m.source_digest == self.digests[row.row]), None)
            elif match := _take_exported(free, inspections[row.row], row):
                self.draft.count(row)
            elif match := _take_match(free, inspections[row.row], row):
                self._correct(match, row, in_weld=_in_weld(placed, row) and bool(match.repair_weld))
            else:
                new = self._add(placed, inspections[row.row], next(turns), row)
                added[new.inspected] = new.sequence
            if match and match.sequence < added.get(match.inspected, 0):
                self._move_last(match, live, turns, row)

    def refuse_alone(self, row: Row) -> None:
        """The faults of a row that has no place in the register, as far as it shows them alone."""
        unknowable = {*REQUIRED, "steel", "yield_mpa"} - {"length_mm"}
        skip = row.unreadable | unknowable
        self.draft.refuse_for(row, flaw_faults(row.values, today=self.today, skip=skip))

    def _add(self, placed: Placed, inspection: Inspection, turn: int, row: Row) -> Measurement:
        implied = {"repair_weld": True} if _in_weld(placed, row) else {}
        values = implied | self._own_values(placed.finding, row, implied)
        measurement = bulk.new(
            Measurement,
            finding=placed.finding,
            inspection=inspection,
            sequence=turn,
            source_digest=self.digests[row.row],
            **values,
        )
        self._check(self.draft.add(measurement, row), row)
        self.draft.count(row, created=True)
        return measurement

    def _correct(self, measurement: Measurement, row: Row, *, in_weld: bool) -> None:
        """An empty cell clears the stored value. A column that the file lacks leaves it."""
        columns = self.draft.table.headers.keys() | row.values.keys()
        kept = {name: getattr(measurement, name) for name in {"steel", "repair_weld"} - columns}
        values = dict.fromkeys(name for name in MEASUREMENT_FIELDS if name in columns)
        if in_weld:
            kept["repair_weld"] = values["repair_weld"] = True
        values |= self._own_values(measurement.finding, row, kept)
        changed = self.draft.change(measurement, values, row)
        self._check(measurement, row)
        if changed and measurement.version > 1:
            message = _("These rows replace a measurement that had been corrected: %(names)s.")
            self.draft.notice(message, row.row)
        self.draft.digested[measurement] = measurement.source_digest
        measurement.source_digest = self.digests[row.row]
        self.draft.count(row, updated=changed)

    def _own_values(
        self, finding: Finding, row: Row, kept: Mapping[str, Any] | None = None
    ) -> dict[str, Any]:
        """The row's values, less those that the register gives it anyway."""
        location, unit = finding.location, finding.unit
        values = {name: row.values[name] for name in MEASUREMENT_FIELDS if name in row.values}
        if "method" in values:
            values["method"] = "+".join(dict.fromkeys(values["method"]))
        if "steel" in values:
            values["steel"] = self.steels.of(row)
        whole = {**kept, **values} if kept else values
        given, _origins = inherited(location, unit, whole.get("steel"), whole.get("repair_weld"))
        if location.stress_formula and "stress_mpa" in values:
            # An export repeats the drawing's stress. Kept, it would no longer follow the head.
            drawn = {name: value for name, value in whole.items() if name != "stress_mpa"}
            take_drawn_stress(drawn, {}, location, unit)
            given["stress_mpa"] = drawn.get("stress_mpa")
        for name in CONDITION_FIELDS:
            if name in values and name in given:
                if values[name] == given[name]:
                    del values[name]
                else:
                    self._note_overruling(name, row)
        rate, planned = values.get("starts_per_year"), unit.starts_per_year
        if rate is not None and planned is not None:
            if rate == planned:
                del values["starts_per_year"]
            elif rate > planned:
                self._note_overruling("starts_per_year", row)
        return values

    def _note_overruling(self, name: str, row: Row) -> None:
        message = _("%(column)s overrules the register's value, in rows %(names)s.")
        self.draft.notice(message % {"column": name, "names": "%(names)s"}, row.row)

    def _check(self, measurement: Measurement, row: Row) -> None:
        finding = measurement.finding
        inputs = gather_inputs(measurement, finding.location, finding.unit, [])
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

    def _keep_incomplete(self, known: Mapping[str, Any], row: Row) -> set[str]:
        """The columns that neither the row nor the register states. A wrong value is no gap."""
        stated = known.keys() | row.values.keys() | row.unreadable
        if "yield_mpa" in stated:
            stated.add("steel")
        if lacks := [name for name in _MAY_LACK if name not in stated]:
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


def _in_weld(placed: Placed, row: Row) -> bool:
    """As when it is entered by hand: a later flaw lies in the weld, unless the row says not."""
    if "repair_weld" in row.values or row.values.get("state") == State.WELDED:
        return False
    return placed.was_welded(by=row.values["inspected"])


def _take_exported(free: list[Measurement], inspection: Inspection, row: Row) -> Measurement | None:
    """The one that the row is an export of. It repeats the register, and overrules nothing."""
    match = next((each for each in free if is_row_of(row.values, each, inspection)), None)
    if match:
        free.remove(match)
    return match


def _take_match(free: list[Measurement], inspection: Inspection, row: Row) -> Measurement | None:
    """The first of that inspection and state, or better, the first of that very day."""
    state = row.values.get("state", State.FOUND)
    alike = [
        each
        for each in free
        if each.inspection_id == inspection.pk and (each.state or State.FOUND) == state
    ]
    if not alike:
        return None
    match = min(alike, key=lambda each: each.inspected != row.values["inspected"])
    free.remove(match)
    return match
