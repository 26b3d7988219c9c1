"""Logging a finding."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.roles import Right
from core.models import NAME_LENGTH
from fracture.vocabulary import DutyKind
from inspections.models import Inspection, Measurement
from inspections.services.findings import record_finding
from inspections.services.follow_ups import inspection_for
from plants.models import Location
from plants.services.locations import create_location
from stayring.web.common.access import Request, visible
from stayring.web.common.forms import posted
from stayring.web.common.paging import page_of
from stayring.web.inspections.recording.forms import CIRCUMSTANCES, NATURE, SIZE, MeasurementForm
from stayring.web.inspections.recording.measuring import (
    WALL,
    defaults_from,
    inspection_crumbs,
    measuring_page,
    named_in_query,
    wall_of,
)

_MOST_EARLIER = 10


def new_finding(request: Request, pk: int) -> HttpResponse:
    """`?location=ID` says where. Without it they choose one, or go on to name one with `?new`."""
    ndt = Inspection.objects.live().filter(duty=DutyKind.NDT)
    inspection = visible(request, ndt, pk, Right.INSPECT)
    locations = inspection.unit.locations.live()
    location = named_in_query(request, "location", locations)
    context = {
        "inspection": inspection,
        "crumbs": inspection_crumbs(inspection.unit, inspection),
        "cancel": reverse("inspection", args=[pk]),
        "follow_up": not inspection.is_open,
    }
    named = locations.exclude(name="")
    if not (location or "new" in request.GET or request.method == "POST") and named.exists():
        return _choose_location(request, named, context)
    form = _form(request, inspection, location)
    if location:
        earlier = location.findings.live().select_related("current__measurement")
        context |= {"wall": wall_of(location), "earlier": earlier.reverse()[:_MOST_EARLIER]}
    context["title"] = _("New finding at %s") % location if location else _("New finding")
    return measuring_page(
        request, form, lambda: _record(request, form, inspection, location), context
    )


def _choose_location(
    request: Request, locations: QuerySet[Location], context: dict[str, Any]
) -> HttpResponse:
    search = request.GET.get("q", "")[:NAME_LENGTH]
    for word in search.split():
        locations = locations.filter(name__icontains=word)
    found = {"title": _("Where is it?"), "search": search, "page": page_of(request, locations, 60)}
    return render(request, "inspections/recording/choose_location.html", context | found)


def _form(request: Request, inspection: Inspection, location: Location | None) -> MeasurementForm:
    lacking = _lacking(location)
    initial = defaults_from(request, inspection)
    if lacking and location:
        initial |= _last_stated(location, lacking)
    # The method decides whether a depth counts as measured, so it hides only behind a default.
    has_method = bool(initial["method"])
    form = MeasurementForm(
        shown=(*lacking, *SIZE, *(() if has_method else ("method",)), "photos"),
        folded=(*(("method",) if has_method else ()), *NATURE, "repair_weld", *CIRCUMSTANCES),
        initial=initial,
        **posted(request),
    )
    for name in {"zone", "thickness_mm"}.intersection(lacking):
        form.fields[name].required = True
    if location is None:
        form.fields["name"] = forms.CharField(label=_("Location's name"), max_length=NAME_LENGTH)
        form.order_fields(["name"])
    return form


def _lacking(location: Location | None) -> list[str]:
    if location is None:
        return list(WALL)
    lacking = [name for name in ("zone", "thickness_mm") if not getattr(location, name)]
    if not (location.yield_mpa or (location.steel and location.steel.yield_mpa)):
        lacking += ["yield_mpa"] if location.steel else ["steel", "yield_mpa"]
    return lacking


def _last_stated(location: Location, names: list[str]) -> dict[str, Any]:
    last = Measurement.objects.live().filter(finding__location=location).last()
    return {name: getattr(last, name, None) for name in names}


def _record(
    request: Request, form: MeasurementForm, inspection: Inspection, location: Location | None
) -> Measurement:
    actor, unit, values = request.user, inspection.unit, form.values
    if location is None:
        wall = {name: values.pop(name) for name in WALL} | {"name": form.cleaned_data["name"]}
        location = create_location(actor=actor, unit=unit, values=wall)
    day = values["inspected"]
    # One that was left out belongs with its neighbours, even if the inspection has ended.
    if not inspection.started <= day <= inspection.ended:
        inspection = inspection_for(actor=actor, unit=unit, day=day, chosen=inspection)
    return record_finding(actor=actor, location=location, inspection=inspection, values=values)
