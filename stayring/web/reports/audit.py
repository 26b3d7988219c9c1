"""The audit trail in sentences, and as a bundle."""

from django.http import HttpResponse, StreamingHttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from plants.models import Plant, Unit
from reports.audit.sentences import sentence
from reports.audit.visibility import withheld_from
from stayring.downloads import bundle_response
from stayring.web.assessments.portfolio_forms import AuditFilter
from stayring.web.common.access import Request
from stayring.web.common.paging import page_of


def audit_page(request: Request) -> HttpResponse:
    form = AuditFilter(request)
    page = page_of(request, form.events().select_related("organisation"))
    plants = Plant.objects.in_bulk({event.plant_id for event in page})
    units = Unit.objects.in_bulk({event.unit_id for event in page})
    rows = [(e, plants.get(e.plant_id), units.get(e.unit_id), sentence(e)) for e in page]
    context = {
        "title": _("Audit trail"),
        "form": form,
        "page": page,
        "rows": rows,
        "withheld": withheld_from(request.user),
    }
    return render(request, "assessments/portfolio/audit.html", context)


def bundle_download(request: Request) -> StreamingHttpResponse:
    return bundle_response(request.user)
