"""Finds or adds the finding and the location of each of a unit's rows."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from casefile.reading import Record as Row
from core.bulk import new
from imports.tables.draft import Draft
from imports.tables.register import Steels
from inspections.models import Finding, Measurement
from inspections.rows import in_order
from plants.models import Location, Unit
from tabular.faults import Fault

#: A new location takes only these from its rows, because no flaw can be assessed without them.
#: Any other condition has a default, which a neighbour's value would wrongly replace.
_TAKEN_BY_A_LOCATION = ("zone", "thickness_mm", "steel")


@dataclass(slots=True)
class PlacedFinding:
    """One finding, its rows in the file, and its stored measurements, voided ones too."""

    finding: Finding
    rows: list[Row]
    stored: list[Measurement] = field(default_factory=list)


def place_rows(draft: Draft, steels: Steels, unit: Unit, rows: list[Row]) -> list[PlacedFinding]:
    by_label: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        by_label[row.values["id"]].append(row)
    named, stored = _read_stored(steels, unit, by_label) if unit.pk else ({}, {})
    draft.stored = [each for placed in stored.values() for each in placed.stored]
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


def take_back_steel(draft: Draft, first: Measurement, row: Row) -> None:
    """Move a location's imported steel onto its other measurements, so that `first` lacks it.

    `first` is the measurement of a row that gives only a yield. Such a row is of no known grade,
    whatever other rows gave to its location.
    """
    location = first.finding.location
    if not (location.steel and location.source_file_id and location.version == 1):
        return
    # The draft's own copies come last and win, since it may have changed them.
    stored = Measurement.objects.live().filter(finding__location=location)
    known = {each.pk: each for each in (*stored.select_related("finding"), *draft.stored)}
    added = [each for each in draft.new[Measurement] if each.finding.location is location]
    here = [e for e in known.values() if e.pk and e.finding.location_id == location.pk]
    settled = set()
    for each in in_order([*here, *added]):
        # A finding's later measurements take its first one's steel. New rows may be unwritten yet.
        unwritten = each.pk is None and each.length_mm is None
        if each is first or unwritten or each.voided_at or each.finding.label in settled:
            continue
        settled.add(each.finding.label)
        if each.steel is None:
            draft.change(each, {"steel": location.steel}, row, inert=True)
    draft.change(location, {"steel": None}, row, inert=True)


def agreed(values: Sequence[Any]) -> Any:
    """The value that all share, or None. A blank among them is a disagreement."""
    return values[0] if values.count(values[0]) == len(values) else None


def _read_stored(
    steels: Steels, unit: Unit, by_label: dict[str, list[Row]]
) -> tuple[dict[str, Location], dict[str, PlacedFinding]]:
    locations = Location.objects.live().filter(unit=unit).in_bulk()
    placings = {}
    for finding in Finding.objects.live().filter(unit=unit):
        if finding.label in by_label:
            finding.unit, finding.location = unit, locations[finding.location_id]
            placings[finding.pk] = PlacedFinding(finding, by_label[finding.label])
    measurements = Measurement.objects.filter(finding__unit=unit).order_by("sequence")
    for measurement in measurements if placings else ():
        if placed := placings.get(measurement.finding_id):
            measurement.finding = placed.finding
            measurement.steel = steels.by_id.get(measurement.steel_id)
            placed.stored.append(measurement)
    for location in locations.values():
        location.unit = unit
        location.steel = steels.by_id.get(location.steel_id)
    named = {location.name: location for location in locations.values() if location.name}
    return named, {placed.finding.label: placed for placed in placings.values()}


def _add_finding(
    draft: Draft, unit: Unit, rows: list[Row], named: dict[str, Location]
) -> PlacedFinding:
    first = next((row for row in rows if "location" in row.values), rows[0])
    name, now = first.values.get("location", ""), draft.created_at
    location = named.get(name) or draft.add(
        new(Location, unit=unit, name=name, created_at=now), first
    )
    if name:
        named[name] = location
    finding = new(Finding, unit=unit, location=location, label=first.values["id"], created_at=now)
    return PlacedFinding(draft.add(finding, rows[0]), rows)


def _refuse_moves(draft: Draft, placed: PlacedFinding) -> None:
    location = placed.finding.location
    for row in placed.rows:
        if row.values.get("location", location.name) != location.name:
            problem = _("This id belongs to a finding at another location of the unit.")
            remedy = _("If it is another flaw, give it a new id. If not, correct the location.")
            value = f"{placed.finding.label} ({location})"
            draft.refuse_for(row, [Fault(problem=problem, remedy=remedy, column="id", value=value)])


def _take_agreed_conditions(steels: Steels, location: Location, rows: list[Row]) -> None:
    """Give a new location what all its rows agree on. A blank must not inherit from a neighbour."""
    for name in rows[0].values.keys() & _TAKEN_BY_A_LOCATION:
        values = [steels.of(row) if name == "steel" else row.values.get(name) for row in rows]
        if (value := agreed(values)) is not None:
            setattr(location, name, value)
