"""A unit's logs, and its starts over time."""

from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.roles import Right
from plants.models import LoggedDays, OperatingLog
from plants.services.logs import void_log
from presentation.figures.starts import logged_starts_chart
from stayring.downloads import file_response
from stayring.web.assessments.fleet.unit import unit_for
from stayring.web.common.access import Request, allowed, visible
from stayring.web.common.figures import inline_svg
from stayring.web.common.forms import ReasonForm, form_page, posted
from stayring.web.common.navigation import unit_crumbs
from stayring.web.common.paging import page_of


def unit_logs(request: Request, pk: int) -> HttpResponse:
    unit = unit_for(request, pk, Right.VIEW)
    context = {
        "title": _("Operating logs"),
        "unit": unit,
        "crumbs": unit_crumbs(unit),
        "may": allowed(request, unit.plant_id),
        "page": page_of(request, unit.logs.live().select_related("file").defer("start_times")),
    }
    if row := LoggedDays.objects.filter(unit=unit).first():
        logged = row.as_logged()
        caption = _("Logged starts from %(first)s to %(last)s: %(starts)d. Overlaps count once.")
        caption %= {"first": logged.first, "last": logged.last, "starts": sum(logged.starts)}
        context |= {"caption": caption, "plot": inline_svg(logged_starts_chart(logged), caption)}
    return render(request, "imports/logs/unit.html", context)


def log_file(request: Request, pk: int) -> HttpResponseBase:
    """For planners only: the file may hold other plants' series."""
    return file_response(visible(request, OperatingLog.objects.all(), pk, Right.PLAN).file)


def log_void(request: Request, pk: int) -> HttpResponse:
    log = visible(request, OperatingLog.objects.all(), pk, Right.PLAN)
    form = ReasonForm(**posted(request))
    address = reverse("unit-logs", args=[log.unit_id])

    def save() -> str:
        void_log(actor=request.user, log=log, reason=form.cleaned_data["reason"])
        return address

    context = {
        "title": _("Void the log %s") % log,
        "intro": _("Its starts will no longer count, which may make a due date later."),
        "submit": _("Void"),
        "cancel": address,
        "crumbs": [*unit_crumbs(log.unit), (_("Operating logs"), address)],
    }
    return form_page(request, form, save, context, done=_("The log is voided."))
