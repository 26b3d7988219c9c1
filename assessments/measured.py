"""Growth between inspections, from stored histories, and the units whose cracks it flags."""

from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from assessments.models import Current
from fracture import measured
from fracture.schedule import Count
from inspections.models import Measurement, Repair
from inspections.models.work import GrindingPass
from plants.models import Location, Unit

if TYPE_CHECKING:
    from assessments.snapshot import History


class GrowthFlags(NamedTuple):
    """Whether any of a unit's cracks has each flag."""

    too_fast: bool = False
    recurring: bool = False


def growth_flags(unit_ids: Collection[int]) -> dict[int, GrowthFlags]:
    """For those of the units that have a flag."""
    rows = Current.objects.filter(
        Current.GROWTH_FLAGGED, unit__in=unit_ids, finding__voided_at=None
    )
    found: dict[int, GrowthFlags] = {}
    for unit_id, fast, back in rows.values_list("unit", "too_fast", "recurring").distinct():
        so_far = found.get(unit_id, GrowthFlags())
        found[unit_id] = GrowthFlags(so_far.too_fast or fast, so_far.recurring or back)
    return found


def add_growth(
    histories: Collection["History"],
    locations: Mapping[int, Location],
    units: Mapping[int, Unit],
    counts: Mapping[int, Sequence[Count]],
) -> None:
    """Give each outcome's flaw its spans, and the clean test that it came back after."""
    passes = GrindingPass.objects.filter(measurement__finding__location__in=locations)
    ground = set(passes.values_list("pk", flat=True))

    def as_measured(history: "History") -> measured.History:
        unit, location = units[history.finding.unit_id], locations[history.finding.location_id]
        rates = [unit.starts_per_year, *(o.measurement.starts_per_year for o in history.outcomes)]
        count = measured.starts_at_lowest_rate(counts[unit.pk], rates)
        return measured.History(
            _sightings(history, ground), count, location.pk if location.name else None
        )

    linked = measured.with_histories([as_measured(each) for each in histories])
    for history, flaws in zip(histories, linked, strict=True):
        assessable = [outcome for outcome in history.outcomes if outcome.flaw]
        for outcome, flaw in zip(assessable, flaws, strict=True):
            outcome.flaw = flaw


def _sightings(history: "History", ground: Collection[int]) -> list[measured.Sighting]:
    welds = [each for each in history.interludes if isinstance(each, Repair)]
    sightings = []
    before: Measurement | None = None
    worked = False
    for outcome in history.outcomes:
        now = outcome.measurement
        welded = before and any(w.follows(before) and not w.follows(now) for w in welds)
        # Work still counts if its own measurement cannot be assessed.
        worked = worked or bool(welded) or now.pk in ground
        if outcome.flaw:
            sightings.append(measured.Sighting(outcome.flaw, now.inspection_id, worked))
            worked = False
        before = now
    return sightings
