"""Units' duties and status, worked out on reading so that they follow every change at once."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, NamedTuple

from django.db import models
from django.db.models import F, Max, Value
from django.db.models.functions import Coalesce
from django.utils import timezone

from assessments.clocks import readings_by_unit
from assessments.models import CurrentResult, Deferral
from assessments.models.results import state_from
from fracture.schedule import plan_unit
from fracture.schedule.facts import Deferred, FindingState, Uncovered, UnitFacts
from fracture.schedule.plan import Plan
from fracture.schedule.starts import split_counts
from fracture.vocabulary import DutyKind, Turbine
from inspections.coverage import coverage_gaps
from inspections.models import Finding
from inspections.selectors import completed_inspections, could_find_cracks
from plants.geometry import drawn_peaks
from plants.models import Location, Unit
from plants.models.locations import stale
from presentation.explain.schedule import counter_notices
from presentation.result_json import duty_json, unit_json


@dataclass(frozen=True, slots=True)
class UnitPlan:
    unit: Unit
    facts: UnitFacts
    plan: Plan


def plan_of(unit: Unit, as_of: date) -> UnitPlan:
    return plans(Unit.objects.filter(pk=unit.pk), as_of)[0]


def plans(units: models.QuerySet[Unit], as_of: date, *, with_gaps: bool = True) -> list[UnitPlan]:
    """Plan the units in the queryset's order, in a fixed number of queries.

    Gaps in coverage move no date, so a caller that wants only dates may leave them out.
    """
    listed = list(units.select_related("plant"))
    ids: Any = [unit.pk for unit in listed] if len(listed) <= 500 else units.values("pk")
    readings = readings_by_unit(ids)
    last_done, unsuitable = _last_done(ids)
    findings = _finding_states(ids)
    highest = _highest_values(ids)
    deferrals = _deferrals(ids)
    gaps = coverage_gaps(ids) if with_gaps else {}
    uncovered = {pk: Uncovered(each.count, each.names) for pk, each in gaps.items()}
    found = []
    for unit in listed:
        peaks = highest[unit.pk]
        rates = [rate for rate in (unit.starts_per_year, peaks.get("rate")) if rate is not None]
        counter, logged = split_counts(readings[unit.pk])
        facts = UnitFacts(
            turbine=Turbine(unit.turbine),
            commissioned=unit.commissioned,
            split_stay_ring=bool(unit.split_stay_ring),
            planned_starts_per_year=max(rates, default=None),
            readings=tuple(counter),
            logged=logged,
            last_done=last_done[unit.pk],
            interval_starts=unit.interval_starts,
            interval_years=unit.interval_years,
            highest_stress_mpa=peaks.get("stress"),
            highest_yield_mpa=peaks.get("strength"),
            findings=tuple(findings[unit.pk].values()),
            deferrals=tuple(deferrals[unit.pk]),
            uncovered=uncovered.get(unit.pk),
            unsuitable_on=unsuitable.get(unit.pk),
        )
        found.append(UnitPlan(unit, facts, plan_unit(facts, as_of)))
    return found


def schedule_json(units: models.QuerySet[Unit], as_of: date | None = None) -> dict[str, Any]:
    """Every duty of the live units, the earliest first, and each unit's status."""
    duties, statuses = [], []
    for planned in plans(units.filter(voided_at=None), as_of or timezone.localdate()):
        unit, plan = planned.unit, planned.plan
        key = {"unit_id": unit.pk}
        notices = {"notices": counter_notices(planned.facts.readings)}
        statuses.append(unit_json(unit.plant.name, unit.name, plan) | key | notices)
        duties += [duty_json(unit.plant.name, unit.name, duty) | key for duty in plan.duties]
    return {"duties": sorted(duties, key=lambda duty: duty["due"]), "units": statuses}


def _last_done(unit_ids: Any) -> tuple[dict[int, dict[DutyKind, date]], dict[int, date]]:
    """The day that each duty was last done, and that of the last inspection that did not count."""
    completed = completed_inspections().filter(unit__in=unit_ids).order_by("ended")
    rows = completed.annotate(counts=could_find_cracks())
    last_done: dict[int, dict[DutyKind, date]] = defaultdict(dict)
    unsuitable = {}
    for unit_id, duty, day, counts in rows.values_list("unit", "duty", "ended", "counts"):
        if counts:
            last_done[unit_id][DutyKind(duty)] = day
        else:
            unsuitable[unit_id] = day
    return last_done, unsuitable


def _deferrals(unit_ids: Any) -> dict[int, list[Deferred]]:
    found: dict[int, list[Deferred]] = defaultdict(list)
    rows = Deferral.objects.filter(unit__in=unit_ids, finding__voided_at=None)
    for row in rows.select_related("finding"):
        found[row.unit_id].append(row.as_fact())
    return found


def _finding_states(unit_ids: Any) -> dict[int, dict[str, FindingState]]:
    states: dict[int, dict[str, FindingState]] = defaultdict(dict)
    # Read the stale findings first. One that is assessed between the two queries is then in both
    # of them, and not in neither.
    outdated = Finding.objects.live().filter(stale("location"), unit__in=unit_ids)
    stale_labels = list(outdated.values_list("unit", "label"))
    currents = CurrentResult.objects.filter(
        CurrentResult.BEARS_ON_PLAN, unit__in=unit_ids, finding__voided_at=None
    )
    # Sort in Python, because ORDER BY can make SQLite read the whole table.
    rows = currents.values_list("pk", "unit", "finding__label", *CurrentResult.STATE_FIELDS)
    for _pk, unit_id, label, *stored in sorted(rows):
        states[unit_id][label] = state_from(label, *stored)
    for unit_id, label in stale_labels:
        known = states[unit_id].get(label, FindingState(id=label))
        states[unit_id][label] = replace(known, stale=True)
    return states


def _highest_values(unit_ids: Any) -> dict[int, dict[str, float]]:
    """Each unit's highest stress, yield and stated start rate, at its locations and findings."""
    at_findings = (
        CurrentResult.objects.filter(unit__in=unit_ids)
        .values("unit")
        .annotate(stress=Max("stress_mpa"), strength=Max("yield_mpa"), rate=Max("starts_per_year"))
    )
    at_locations = (
        Location.objects.live()
        .filter(unit__in=unit_ids)
        .order_by()
        .values("unit")
        .annotate(
            stress=Max(F("stress_mpa") + Coalesce("bending_mpa", Value(0.0))),
            strength=Max(Coalesce("yield_mpa", "steel__yield_mpa")),
        )
    )
    highest: dict[int, dict[str, float]] = defaultdict(dict)
    rows: list[Any] = [*at_findings, *at_locations]
    rows += ({"unit": pk, "stress": peak} for pk, peak in drawn_peaks(unit_ids))
    for row in rows:
        peaks = highest[row.pop("unit")]
        for name, value in row.items():
            if value is not None:
                peaks[name] = max(value, peaks.get(name, value))
    return highest


class GrowthFlags(NamedTuple):
    """Whether any of a unit's cracks has outrun the model, and whether any has come back."""

    too_fast: bool = False
    recurring: bool = False


def growth_flags(unit_ids: Collection[int]) -> dict[int, GrowthFlags]:
    """The flags by unit id. A unit with neither flag is left out."""
    rows = CurrentResult.objects.filter(
        CurrentResult.GROWTH_FLAGGED, unit__in=unit_ids, finding__voided_at=None
    )
    found: dict[int, GrowthFlags] = {}
    for unit_id, fast, back in rows.values_list("unit", "too_fast", "recurring").distinct():
        so_far = found.get(unit_id, GrowthFlags())
        found[unit_id] = GrowthFlags(so_far.too_fast or fast, so_far.recurring or back)
    return found
