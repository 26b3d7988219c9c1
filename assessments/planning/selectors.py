"""The rows that pages and exports show. The index only chooses them: each is planned afresh."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlencode

from assessments.planning.overtaking.reading import JudgedRelease, latest_releases
from assessments.planning.plans import GrowthFlags, UnitPlan, growth_flags, plans
from fracture.outages import OutagePlan, Window, horizon, plan_outages, with_starts
from fracture.schedule import CauseKind, Duty, Plan
from fracture.vocabulary import DutyKind, Verdict
from inspections.models import Finding
from plants.models import Outage, Unit

#: A unit's id, a kind of duty, and a finding's label or "".
DutyKey = tuple[int, str, str]
_PLANNED_AT_ONCE = 500


@dataclass(frozen=True)
class UnitRow:
    unit: Unit
    plan: Plan
    growth: GrowthFlags | None = None
    release: JudgedRelease | None = None

    @property
    def work(self) -> list[tuple[Verdict, int]]:
        """How many findings need each kind of work, the strictest first."""
        counts = Counter(duty.work for duty in self.plan.duties if duty.work and duty.is_open_work)
        return sorted(counts.items(), key=lambda item: -item[0].strictness)

    @property
    def flags(self) -> set[CauseKind]:
        return {cause.kind for cause in self.plan.causes}


@dataclass(frozen=True)
class DutyRow:
    unit: Unit
    duty: Duty
    stale: bool
    finding_id: int | None = None

    @property
    def deferrable(self) -> bool:
        """Work never is, and no deferral reaches past the day on which a crack is spent."""
        duty, last = self.duty, self.duty.spent_on or date.max
        return duty.kind is not DutyKind.WORK and last > duty.due and last >= timezone.localdate()

    @property
    def defer_address(self) -> str:
        address = reverse("duty-defer", args=[self.unit.pk, self.duty.kind.value])
        return (
            f"{address}?{urlencode({'finding': self.finding_id})}" if self.finding_id else address
        )


def unit_rows(unit_ids: Sequence[int], today: date) -> list[UnitRow]:
    planned = plans_by_id(unit_ids, today)
    flagged = growth_flags(unit_ids)
    releases = latest_releases(planned.values())
    return [
        UnitRow(planned[pk].unit, planned[pk].plan, flagged.get(pk), releases.get(pk))
        for pk in unit_ids
    ]


def duty_rows(keys: Sequence[DutyKey], today: date, *, linked: bool = True) -> list[DutyRow]:
    """A duty that was done since the index was read is left out."""
    planned = plans_by_id(list({key[0] for key in keys}), today)
    return rows_of(planned.values(), keys, linked=linked)


def rows_of(
    planned: Iterable[UnitPlan], keys: Sequence[DutyKey], *, linked: bool = True
) -> list[DutyRow]:
    ids = finding_ids([(pk, label) for pk, _kind, label in keys]) if linked else {}
    found = {}
    for each in planned:
        stale = {finding.id for finding in each.facts.findings if finding.stale}
        for duty in each.plan.duties:
            key = duty_key(each.unit, duty)
            found[key] = (each.unit, duty, duty.finding in stale)
    return [DutyRow(*found[key], ids.get((key[0], key[2]))) for key in keys if key in found]


def duty_key(unit: Unit, duty: Duty) -> DutyKey:
    return unit.pk, duty.kind.value, duty.finding or ""


def finding_ids(wanted: Sequence[tuple[int, str]]) -> dict[tuple[int, str], int]:
    """By unit and label, which is how a plan names a finding."""
    rows = Finding.objects.live().filter(
        unit__in={pk for pk, _label in wanted}, label__in={label for _pk, label in wanted}
    )
    return {(unit, label): pk for unit, label, pk in rows.values_list("unit", "label", "pk")}


def plans_by_id(unit_ids: Sequence[int], today: date) -> dict[int, UnitPlan]:
    found: dict[int, UnitPlan] = {}
    for start in range(0, len(unit_ids), _PLANNED_AT_ONCE):
        units = Unit.objects.filter(pk__in=unit_ids[start : start + _PLANNED_AT_ONCE])
        found |= {each.unit.pk: each for each in plans(units, today)}
    return found


def bolt_duties(plan: Plan) -> list[DutyKind]:
    kinds = (DutyKind.BOLT_RETIGHTENING, DutyKind.SHRINK_BOLT_UT)
    return [kind for kind in kinds if plan.duty(kind)]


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
