from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from inspections.models import Finding
from plants.models import Plant, Unit
from stayring.web.assessments.findings.history import History
from stayring.web.assessments.findings.sentences import model_named, name_of
from stayring.web.common.access import Request, visible
from stayring.web.common.navigation import Crumbs, unit_crumbs
from stayring.web.common.paging import page_of


def history(request: Request, kind: str, pk: int) -> HttpResponse:
    model = model_named(kind)
    if model is None or not hasattr(model._default_manager, "visible_to"):
        raise Http404
    record = visible(request, model._default_manager.all(), pk)
    context = {
        "title": _("History of %s") % name_of(model, str(record), itself=False),
        "crumbs": crumbs_to(record),
        "page": page_of(request, History(request.user, record)),
    }
    return render(request, "assessments/findings/history.html", context)


def crumbs_to(record: Any) -> Crumbs:
    if isinstance(record, Finding):
        own = (_("Finding %s") % record.label, reverse("finding", args=[record.pk]))
        return [*unit_crumbs(record.unit), own]
    if isinstance(record, Plant):
        return [(_("Fleet"), reverse("fleet")), (record.name, reverse("plant", args=[record.pk]))]
    unit = getattr(record, "unit", record)
    return unit_crumbs(unit) if isinstance(unit, Unit) else []
