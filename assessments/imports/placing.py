"""Gives each of a unit's rows its finding and its location."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date

from django.utils.translation import gettext as _

from assessments.bulk import new
from assessments.imports.draft import Draft
from assessments.imports.steels import Steels
from assessments.imports.unit_facts import agreed
from casefile.reading import Record as Row
from fracture.vocabulary import State
from inspections.models import Finding, Measurement, Repair
from plants.models import Location, Unit
from plants.models.locations import CONDITION_FIELDS
from tabular.faults import Fault


@dataclass(slots=True)
class Placed:
    """One finding, its rows in the file, and its stored measurements, voided ones too."""

    finding: Finding
    rows: list[Row]
    stored: list[Measurement] = field(default_factory=list)
    #: The days of the welds that are on record for it, and of their clean re-tests.
    weld_days: list[date] = field(default_factory=list)

    def was_welded(self, by: date) -> bool:
        return any(day <= by for day in self.weld_days)


def place_rows(draft: Draft, steels: Steels, unit: Unit, rows: list[Row]) -> list[Placed]:
    by_label: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        by_label[row.values["id"]].append(row)
    named, stored = _read_stored(steels, unit, by_label) if unit.pk else ({}, {})
    placings = []
    at_new: dict[int, tuple[Location, list[Row]]] = {}
    for label, its_rows in by_label.items():
        placed = stored.get(label) or _add_finding(draft, unit, its_rows, named)
        _refuse_moves(draft, placed)
        location = placed.finding.location
        if location.pk is None:
            at_new.setdefault(id(location), (location, []))[1].extend(its_rows)
        placings.append(placed)
    for location, its_rows in at_new.values():
        _take_agreed_conditions(steels, location, its_rows)
    return placings


def _read_stored(
    steels: Steels, unit: Unit, by_label: dict[str, list[Row]]
) -> tuple[dict[str, Location], dict[str, Placed]]:
    locations = Location.objects.live().filter(unit=unit).in_bulk()
    placings = {}
    for finding in Finding.objects.live().filter(unit=unit):
        if finding.label in by_label:
            finding.unit, finding.location = unit, locations[finding.location_id]
            placings[finding.pk] = Placed(finding, by_label[finding.label])
    measurements = Measurement.objects.filter(finding__unit=unit).order_by("sequence")
    for measurement in measurements if placings else ():
        if placed := placings.get(measurement.finding_id):
            measurement.finding = placed.finding
            measurement.steel = steels.by_id.get(measurement.steel_id)
            placed.stored.append(measurement)
            if measurement.state == State.WELDED and not measurement.voided_at:
                placed.weld_days.append(measurement.inspected)
    repairs = Repair.objects.live().filter(finding__unit=unit).values_list("finding", "welded_on")
    for finding_id, day in repairs if placings else ():
        if placed := placings.get(finding_id):
            placed.weld_days.append(day)
    for location in locations.values():
        location.steel = steels.by_id.get(location.steel_id)
    named = {location.name: location for location in locations.values() if location.name}
    return named, {placed.finding.label: placed for placed in placings.values()}


def _add_finding(draft: Draft, unit: Unit, rows: list[Row], named: dict[str, Location]) -> Placed:
    first = next((row for row in rows if "location" in row.values), rows[0])
    name = first.values.get("location", "")
    location = named.get(name) or draft.add(new(Location, unit=unit, name=name), first)
    if name:
        named[name] = location
    finding = new(Finding, unit=unit, location=location, label=first.values["id"])
    return Placed(draft.add(finding, rows[0]), rows)


def _refuse_moves(draft: Draft, placed: Placed) -> None:
    location = placed.finding.location
    for row in placed.rows:
        if row.values.get("location", location.name) != location.name:
            problem = _("This id belongs to a finding at another location of the unit.")
            remedy = _("If it is another flaw, give it a new id. If not, correct the location.")
            value = f"{placed.finding.label} ({location})"
            draft.refuse_for(row, [Fault(problem=problem, remedy=remedy, column="id", value=value)])


def _take_agreed_conditions(steels: Steels, location: Location, rows: list[Row]) -> None:
    """Only what every row says, as a row with a blank must not inherit its neighbour's value."""
    for name in rows[0].values.keys() & CONDITION_FIELDS:
        values = [steels.of(row) if name == "steel" else row.values.get(name) for row in rows]
        if (value := agreed(values)) is not None:
            setattr(location, name, value)
