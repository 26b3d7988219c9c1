"""Reads of easings and of changes of the method, for pages, the API and commands."""

from collections.abc import Iterable
from datetime import timedelta

from django.db.models import Count, Q, QuerySet
from django.utils import timezone

from accounts.models import Actor
from assessments.models import Easing, MethodChange, StricterUnit, UnsettledEdit
from assessments.models.method_changes import StricterUnitQuerySet
from plants.models import Plant, Unit
from plants.models.locations import current_method

#: The fleet page leads to a finished list of stricter units for this long.
ANNOUNCED_FOR = timedelta(days=30)


def plants_with_easings(actor: Actor) -> QuerySet[Plant]:
    return Plant.objects.visible_to(actor).filter(pk__in=Easing.objects.values("plant_id"))


def count_unsettled_edits(actor: Actor) -> int:
    """Count the units whose edits are not assessed yet, and so may still prove to be easings."""
    return UnsettledEdit.objects.filter(unit__in=Unit.objects.visible_to(actor)).count()


def unfinished_method_changes() -> QuerySet[MethodChange]:
    return MethodChange.objects.filter(finished_at=None)


def changes_to_current_method() -> QuerySet[MethodChange]:
    return MethodChange.objects.filter(to_method=current_method())


def stricter_units(
    changes: Iterable[MethodChange], among: QuerySet[Unit] | None = None
) -> StricterUnitQuerySet:
    rows = StricterUnit.objects.filter(change__in=changes)
    return rows if among is None else rows.filter(unit__in=among)


def units_waiting_by_change(actor: Actor) -> dict[int, int]:
    """Count the visible units that have yet to be compared, by the id of the method change."""
    waiting = StricterUnit.objects.visible_to(actor).waiting()
    return dict(waiting.values_list("change").annotate(Count("pk")))


def recent_upgrade(actor: Actor) -> dict[str, int]:
    """Count the visible units that a recent method change has `listed`, and those `waiting`."""
    recent = MethodChange.objects.exclude(finished_at__lt=timezone.now() - ANNOUNCED_FOR)
    rows = stricter_units(recent).visible_to(actor)
    return rows.aggregate(
        listed=Count("pk", filter=Q(comparison__isnull=False)),
        waiting=Count("pk", filter=Q(comparison__isnull=True)),
    )
