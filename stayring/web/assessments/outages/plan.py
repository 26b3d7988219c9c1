"""The outage plan: a page of units as a timeline, and the same as tables."""

from dataclasses import dataclass, field
from typing import Any

import django_filters
from django import forms
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assessments.planning.selectors import UnitOutages, outage_plans, plannable_plant_ids, plants_of
from core.models import NAME_LENGTH
from fracture.outages import Task, Window, moves
from plants.models import Plant, Unit
from presentation.explain.outages import task_advice, task_basis, what_if_text
from stayring.web.assessments.outages.timeline import Axis
from stayring.web.common.access import Request
from stayring.web.common.fields import DeclaredField
from stayring.web.common.filters import (
    MOST_CHOICES,
    PageFilters,
    Parameter,
    Search,
    by_plant,
    containing,
)
from stayring.web.common.paging import page_of

UNITS_A_PAGE = 12


@dataclass(frozen=True, slots=True)
class TaskRow:
    """One turn of a unit's duty, with its reasons in words."""

    unit: Unit
    task: Task
    basis: str
    advice: str


@dataclass(frozen=True, slots=True)
class OutageRow:
    """One outage, and what is to be done in it."""

    window: Window
    plant: Plant
    jobs: list[TaskRow] = field(default_factory=list)


class OutagePlanFilters(PageFilters):
    """Which units the plan shows, and the rate of starts to try on them."""

    plant = by_plant(empty_label=gettext_lazy("All plants"))
    q = Search(
        containing("name", "plant__name"),
        label=gettext_lazy("Name of a plant or unit"),
        max_length=NAME_LENGTH,
    )
    unit = django_filters.ModelChoiceFilter(
        queryset=lambda request: Unit.objects.visible_to(request.user).filter(
            plant__voided_at=None
        ),
        label=gettext_lazy("Unit"),
        widget=forms.HiddenInput,
        method=lambda units, name, unit: units.filter(pk=unit.pk),
    )
    starts = Parameter(
        lambda: DeclaredField(
            Unit.declared["starts_per_year"], label=_("What if: starts a year"), help_text=""
        )
    )

    def __init__(self, request: Request) -> None:
        super().__init__(request, Unit.objects.visible_to(request.user).live())
        plant = self.form.fields["plant"]
        if plant.queryset.count() > MOST_CHOICES:
            plant.widget = forms.HiddenInput()

    def matches_nothing(self) -> bool:
        """A wrong rate of starts only leaves out the what-if."""
        return bool(self.errors.keys() - {"starts"})


def outage_plan(request: Request) -> HttpResponse:
    filters, today = OutagePlanFilters(request), timezone.localdate()
    page = page_of(request, filters.qs, UNITS_A_PAGE)
    starts = filters.form.cleaned_data.get("starts")
    found = outage_plans(list(page), today, starts)
    plants = plants_of(each.unit for each in found).live()
    jobs = _task_rows(found)
    axis = Axis(today)
    context = {
        "title": _("Outage plan"),
        "form": filters.form,
        "page": page,
        "plants": plants,
        "may_plan": plannable_plant_ids(request.user, plants),
        "today_x": axis.today(),
        "years": axis.years(),
        "rows": [
            (each.unit, [axis.track(plan) for plan in (each.plan, each.what_if) if plan])
            for each in found
        ],
        "gaps": [job for job in jobs if job.task.window is None],
        "stops": _outage_rows(jobs),
        "what_if": None if starts is None else _what_if(found, starts),
    }
    return render(request, "assessments/outages/plan.html", context)


def _task_rows(found: list[UnitOutages]) -> list[TaskRow]:
    jobs = (
        TaskRow(each.unit, task, task_basis(task), task_advice(task, each.plan))
        for each in found
        for task in each.plan.tasks
    )
    return sorted(jobs, key=lambda job: (not job.task.duty.overdue, job.task.duty.due))


def _outage_rows(jobs: list[TaskRow]) -> list[OutageRow]:
    stops: dict[Window, OutageRow] = {}
    for job in jobs:
        if window := job.task.window:
            stops.setdefault(window, OutageRow(window, job.unit.plant)).jobs.append(job)
    return sorted(stops.values(), key=lambda stop: stop.window.first_day)


def _what_if(found: list[UnitOutages], starts: float) -> dict[str, Any]:
    pairs = {each.unit: (each.plan, each.what_if) for each in found if each.what_if}
    return {
        "starts": starts,
        "summary": what_if_text(starts, list(pairs.values())),
        "moves": [(unit, move) for unit, pair in pairs.items() for move in moves(*pair)],
    }
