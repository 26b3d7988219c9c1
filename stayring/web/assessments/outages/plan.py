"""The outage plan: a page of units as a timeline, and the same as tables."""

from dataclasses import dataclass, field
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.roles import Right
from assessments.planning.selectors import UnitOutages, outage_plans
from fracture.outages import Task, Window, moves
from plants.models import Plant, Unit
from presentation.explain.outages import task_advice, task_basis, what_if_text
from stayring.web.assessments.outages.forms import PlanFilter
from stayring.web.assessments.outages.timeline import Axis
from stayring.web.common.access import Request
from stayring.web.common.paging import page_of

UNITS_A_PAGE = 12


@dataclass(frozen=True, slots=True)
class TaskRow:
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


def outage_plan(request: Request) -> HttpResponse:
    today, plants = timezone.localdate(), Plant.objects.live()
    form = PlanFilter(request.GET, plants.visible_to(request.user))
    units = form.narrow(Unit.objects.visible_to(request.user).live())
    page = page_of(request, units, UNITS_A_PAGE)
    starts = form.cleaned_data.get("starts")
    found = outage_plans(list(page), today, starts)
    shown = plants.filter(pk__in={each.unit.plant_id for each in found})
    jobs = _jobs(found)
    axis = Axis(today)
    context = {
        "title": _("Outage plan"),
        "form": form,
        "page": page,
        "plants": shown,
        "may_plan": set(shown.visible_to(request.user, Right.PLAN).values_list("pk", flat=True)),
        "today_x": axis.today(),
        "years": axis.years(),
        "rows": [
            (each.unit, [axis.track(plan) for plan in (each.plan, each.what_if) if plan])
            for each in found
        ],
        "gaps": [job for job in jobs if job.task.window is None],
        "stops": _stops(jobs),
        "what_if": None if starts is None else _what_if(found, starts),
    }
    return render(request, "assessments/outages/plan.html", context)


def _jobs(found: list[UnitOutages]) -> list[TaskRow]:
    jobs = (
        TaskRow(each.unit, task, task_basis(task), task_advice(task, each.plan))
        for each in found
        for task in each.plan.tasks
    )
    return sorted(jobs, key=lambda job: (not job.task.duty.overdue, job.task.duty.due))


def _stops(jobs: list[TaskRow]) -> list[OutageRow]:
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
