"""The fleet and its schedule."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.db.models import Count
from django.http import HttpResponse, HttpResponseBadRequest
from django.shortcuts import render
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from accounts.models import Organisation
from accounts.roles import Right
from assessments.planning.overtaking.reading import release_json
from assessments.planning.selectors import UnitRow, duty_rows, unit_rows
from assessments.planning.status_cache import WORST_FIRST
from plants.models import Plant, Unit
from presentation.result_json import duty_json, unit_json
from stayring.web.assessments.fleet.filters import FleetFilter, ScheduleFilter, UnitFilter
from stayring.web.assessments.method_changes import recent_upgrade
from stayring.web.common.access import Request
from stayring.web.common.paging import page_of
from tabular.writing import CSV_TYPE, csv_bytes


def fleet(request: Request) -> HttpResponse:
    today, user = timezone.localdate(), request.user
    form = FleetFilter(request)
    standings = form.of_any_status(today)
    totals = dict(standings.order_by().values_list("status").annotate(Count("pk")))
    page = page_of(request, form.of_status(standings).values_list("unit_id", flat=True))
    context = {
        "title": _("Fleet"),
        "form": form,
        "page": page,
        "rows": unit_rows(list(page), today),
        "totals": [(status.value, totals.get(status, 0)) for status in WORST_FIRST],
        "upgrade": recent_upgrade(request),
        "administers": Organisation.objects.visible_to(user, Right.ADMINISTER).exists(),
        # The template runs these only if it needs them.
        "has_units": Unit.objects.visible_to(user).live().exists,
        "keeps_register": Plant.objects.visible_to(user, Right.REGISTER).exists,
        "bare_plants": Plant.objects.visible_to(user)
        .live()
        .exclude(pk__in=Unit.objects.live().values("plant"))[:20],
    }
    return render(request, "assessments/fleet/fleet.html", context)


def schedule(request: Request) -> HttpResponse:
    today = timezone.localdate()
    form = ScheduleFilter(request)
    page = page_of(request, form.duties(today).values_list("unit_id", "kind", "finding"))
    rows = duty_rows(list(page), today)
    plannable = Plant.objects.visible_to(request.user, Right.PLAN).filter(
        pk__in={row.unit.plant_id for row in rows}
    )
    context = {
        "title": _("Schedule"),
        "form": form,
        "page": page,
        "rows": rows,
        "plannable": set(plannable.values_list("pk", flat=True)),
        "has_units": Unit.objects.visible_to(request.user).live().exists,
    }
    return render(request, "assessments/fleet/schedule.html", context)


FLEET_COLUMNS = (
    *("plant", "unit", "designation", "turbine", "status", "open_work", "next_duty", "next_due"),
    *("next_duty_overdue", "next_inspection", "governed_by", "basis", "causes"),
    *("release", "released_on", "released_by", "overtaken_since", "overtaken_by"),
)
SCHEDULE_COLUMNS = (
    *("due", "overdue", "deferred_to", "plant", "unit", "designation", "duty", "finding", "work"),
    *("stale", "task", "governed_by", "since", "locations_not_covered", "basis"),
)


def fleet_csv(request: Request) -> HttpResponse:
    today, form = timezone.localdate(), FleetFilter(request)
    ids = form.of_status(form.of_any_status(today)).values_list("unit_id", flat=True)
    rows = map(_unit_cells, unit_rows(list(ids), today))
    return _download(form, f"fleet-{today}.csv", FLEET_COLUMNS, rows)


def schedule_csv(request: Request) -> HttpResponse:
    today, form = timezone.localdate(), ScheduleFilter(request)
    keys = list(form.duties(today).values_list("unit_id", "kind", "finding"))
    rows = (
        duty_json(row.unit.plant.name, row.unit.name, row.duty)
        | {"designation": row.unit.designation, "stale": row.stale}
        for row in duty_rows(keys, today, linked=False)
    )
    return _download(form, f"schedule-{today}.csv", SCHEDULE_COLUMNS, rows)


def _unit_cells(row: UnitRow) -> dict[str, Any]:
    unit, duty = row.unit, row.plan.next_duty
    return unit_json(unit.plant.name, unit.name, row.plan) | {
        "designation": unit.designation,
        "turbine": unit.turbine,
        "open_work": sum(number for _work, number in row.work),
        "next_duty": duty.kind.value,
        "next_due": duty.due.isoformat(),
        "next_duty_overdue": duty.overdue,
        **release_json(row.release),
    }


def _download(
    form: UnitFilter, name: str, columns: Sequence[str], rows: Iterable[Mapping[str, Any]]
) -> HttpResponse:
    if form.errors:
        return HttpResponseBadRequest(
            form.errors.as_text(), content_type="text/plain; charset=utf-8"
        )
    response = HttpResponse(csv_bytes(columns, rows), content_type=CSV_TYPE)
    response["Content-Disposition"] = str(content_disposition_header(True, name))
    return response
