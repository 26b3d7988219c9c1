"""The fleet and its schedule."""

from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Organisation
from accounts.roles import Right
from assessments.planning.status_cache import WORST_FIRST
from plants.models import Plant, Unit
from stayring.web.assessments.fleet.filters import FleetFilter, ScheduleFilter
from stayring.web.assessments.fleet.rows import duty_rows, unit_rows
from stayring.web.assessments.method_changes import recent_upgrade
from stayring.web.common.access import Request
from stayring.web.common.paging import page_of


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
