"""Sorts, filters and counts a whole fleet without planning every unit on every request."""

from collections.abc import Iterator
from datetime import date

from django.db import connection, models, transaction
from django.db.models import Value
from django.db.models.functions import Coalesce
from django.utils import timezone

from assessments.models import Standing, StandingDuty, UnplannedChange
from assessments.oversight.method_changes.before import begin_method_changes
from assessments.planning.memory_tables import copy_to_memory, is_in_memory
from assessments.planning.plans import UnitPlan, growth_flags, plans
from core.bulk import insert
from core.transient_errors import unless_disk_fails
from fracture.schedule import CauseKind, Duty, GovernedBy
from fracture.schedule.duties import last_day_alike
from fracture.vocabulary import Status
from plants.models import Location, Unit
from plants.models.locations import current_method, stale

#: Units to one transaction, which on SQLite holds up the writers.
BATCH = 250
WORST_FIRST = (Status.HOLD, Status.CONDITIONAL, Status.CLEAR)

_COLUMNS = [field.name for field in Standing._meta.fields if not field.primary_key]


def standings(units: models.QuerySet[Unit], today: date) -> models.QuerySet[Standing]:
    """The units' standings, up to date and worst first."""
    _refresh_for_reading(units, today)
    return Standing.objects.filter(unit__in=units.values("pk")).order_by(
        "rank", "-open_work", Coalesce("next_due", Value(today)), "unit_id"
    )


def standing_duties(units: models.QuerySet[Unit], today: date) -> models.QuerySet[StandingDuty]:
    """The units' duties, up to date and earliest first. `day` is the due date."""
    _refresh_for_reading(units, today)
    rows = StandingDuty.objects.filter(unit__in=units.values("pk"))
    return rows.annotate(day=Coalesce("due", Value(today))).order_by("day", "unit_id", "pk")


def warm() -> None:
    """Spare the next page the work. A unit that is still being assessed would only change again."""
    waiting = Location.objects.live().filter(stale(), failure="").values("unit")
    refresh(Unit.objects.live().exclude(pk__in=waiting), timezone.localdate())


def refresh(units: models.QuerySet[Unit], today: date) -> None:
    current = Standing.objects.filter(
        method_version=current_method(), first_day__lte=today, last_day__gte=today
    )
    outdated = units.filter(
        ~models.Exists(current.filter(unit=models.OuterRef("pk")))
        | models.Q(pk__in=UnplannedChange.objects.values("unit"))
    )
    ids = list(outdated.order_by("pk").values_list("pk", flat=True))
    for start in range(0, len(ids), BATCH):
        begin_method_changes(ids[start : start + BATCH])
        _rebuild(ids[start : start + BATCH], today)


def _refresh_for_reading(units: models.QuerySet[Unit], today: date) -> None:
    """An old standing could show a held unit as clear, so a full disk must not leave one in use."""
    if connection.vendor != "sqlite" or connection.in_atomic_block:
        refresh(units, today)
        return
    with unless_disk_fails():
        refresh(units, today)
        return
    copy_to_memory([Standing, StandingDuty])
    refresh(units, today)


@transaction.atomic
def _rebuild(unit_ids: list[int], today: date) -> None:
    # This locks the rows, new or old, so that two readers take turns.
    _put([Standing(unit_id=pk, first_day=today, last_day=today) for pk in unit_ids])
    # Read before the facts: a change that commits in between keeps its note.
    notes = list(UnplannedChange.objects.filter(unit__in=unit_ids).values_list("pk", flat=True))
    planned = plans(Unit.objects.filter(pk__in=unit_ids), today)
    flagged = growth_flags(unit_ids)
    _put([_standing(each, growth_flagged=each.unit.pk in flagged) for each in planned])
    StandingDuty.objects.filter(unit__in=unit_ids).delete()
    insert([row for each in planned for row in _duties(each)])
    if is_in_memory(Standing):
        return  # The stored standings are still out of date, so their notes must stay.
    for start in range(0, len(notes), 10_000):
        UnplannedChange.objects.filter(pk__in=notes[start : start + 10_000]).delete()


def _put(rows: list[Standing]) -> None:
    Standing.objects.bulk_create(
        rows, update_conflicts=True, unique_fields=["unit"], update_fields=_COLUMNS
    )


def _standing(planned: UnitPlan, *, growth_flagged: bool) -> Standing:
    plan = planned.plan
    kinds = {cause.kind for cause in plan.causes}
    return Standing(
        unit_id=planned.unit.pk,
        method_version=current_method(),
        first_day=plan.as_of,
        last_day=last_day_alike(planned.facts, plan),
        status=plan.status,
        rank=0 if CauseKind.CRITICAL in kinds else 1 + WORST_FIRST.index(plan.status),
        open_work=sum(duty.is_open_work for duty in plan.duties),
        next_due=_fixed_date(plan.next_duty),
        overdue=CauseKind.OVERDUE in kinds,
        growth_flagged=growth_flagged,
    )


def _duties(planned: UnitPlan) -> Iterator[StandingDuty]:
    for duty in planned.plan.duties:
        yield StandingDuty(
            unit_id=planned.unit.pk,
            kind=duty.kind.value,
            finding=duty.finding or "",
            due=_fixed_date(duty),
            overdue=duty.overdue,
        )


def _fixed_date(duty: Duty) -> date | None:
    return None if duty.governed_by is GovernedBy.NO_RECORD else duty.due
