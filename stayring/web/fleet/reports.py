"""A unit's report, made and downloaded in one tap."""

from http import HTTPStatus

from django.http import FileResponse, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from accounts.roles import Right
from reports.models import Report
from reports.services import request_report
from reports.tasks import render_report
from stayring.web.fleet.unit import unit_for
from stayring.web.support.access import Request, visible
from stayring.web.support.navigation import unit_crumbs


def make_report(request: Request, pk: int) -> HttpResponse:
    report = request_report(actor=request.user, unit=unit_for(request, pk, Right.REPORT))
    return redirect("report-pdf", report.pk)


def download(request: Request, pk: int) -> HttpResponseBase:
    report = visible(request, Report.objects.defer("dossier"), pk)
    # The person is waiting, so it does not queue behind other work. Rendering twice is harmless.
    render_report(report.pk)
    report.refresh_from_db(fields=["file"])
    if report.file is None:
        context = {"title": _("No report"), "crumbs": unit_crumbs(report.unit)}
        return render(request, "fleet/report_failed.html", context, status=HTTPStatus.CONFLICT)
    return FileResponse(
        report.file.content.open("rb"),
        as_attachment=True,
        filename=report.file.name,
        content_type=report.file.content_type,
    )
