"""Units' outage plans, worked out on reading. A what-if stores nothing."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from assessments.planning.plans import plans
from fracture.outages import OutagePlan, Window, horizon, plan_outages, with_starts
from plants.models import Outage, Unit


@dataclass(frozen=True, slots=True)
class UnitOutages:
    unit: Unit
    plan: OutagePlan
    #: The plan at another rate of starts, if one was asked for.
    what_if: OutagePlan | None


def outage_plans(
    units: Sequence[Unit], as_of: date, starts_per_year: float | None = None
) -> list[UnitOutages]:
    """For one page of units, in a fixed number of queries."""
    windows = _windows(units, as_of)
    found = []
    for planned in plans(Unit.objects.filter(pk__in=[unit.pk for unit in units]), as_of):
        unit, facts = planned.unit, planned.facts
        own = windows[unit.plant_id, None] + windows[unit.plant_id, unit.pk]
        what_if = None
        if starts_per_year is not None:
            what_if = plan_outages(with_starts(facts, starts_per_year), own, as_of)
        found.append(UnitOutages(unit, plan_outages(facts, own, as_of), what_if))
    return found


def _windows(units: Sequence[Unit], as_of: date) -> dict[tuple[int, int | None], list[Window]]:
    """By plant and unit. Those of a whole plant stand under no unit."""
    ahead = Outage.objects.live().filter(last_day__gte=as_of, first_day__lte=horizon(as_of))
    of_plants = ahead.filter(unit=None, plant__in={unit.plant_id for unit in units})
    windows = defaultdict(list)
    for outage in of_plants | ahead.filter(unit__in=units):
        windows[outage.plant_id, outage.unit_id].append(outage.as_window())
    return windows
