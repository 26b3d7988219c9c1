"""Logging a finding."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django_filters import CharFilter, FilterSet

from accounts.roles import Right
from assessments.entries import with_results
from core.models import NAME_LENGTH
from inspections.models import Inspection, Measurement
from inspections.selectors import last_measurement_at
from inspections.services.work import log_finding
from plants.models import Location
from plants.services.locations import create_location
from stayring.web.common.access import Request, visible
from stayring.web.common.forms import posted
from stayring.web.common.paging import page_of
from stayring.web.inspections.inspections import inspection_crumbs
from stayring.web.inspections.recording.forms import CIRCUMSTANCES, NATURE, SIZE, MeasurementForm
from stayring.web.inspections.recording.measuring import (
    WALL,
    defaults_from,
    measuring_page,
    named_in_query,
    wall_of,
)

_MOST_EARLIER = 10


class LocationFilter(FilterSet):  # type: ignore[misc]
    q = CharFilter(method="with_every_word")

    def with_every_word(
        self, locations: QuerySet[Location], _name: str, text: str
    ) -> QuerySet[Location]:
        for word in text.split():
            locations = locations.filter(name__icontains=word)
        return locations


def new_finding(request: Request, pk: int) -> HttpResponse:
    """Log a finding at `?location=ID`, or at a new one with `?new`. Otherwise ask where."""
    inspection = visible(request, Inspection.objects.live().ndt().with_plant(), pk, Right.INSPECT)
    locations = inspection.unit.locations.live()
    location = named_in_query(request, "location", locations)
    context = {
        "inspection": inspection,
        "crumbs": inspection_crumbs(inspection),
        "cancel": reverse("inspection", args=[pk]),
        "follow_up": not inspection.is_open,
    }
    named = locations.named()
    if not (location or "new" in request.GET or request.method == "POST") and named.exists():
        return _choose_location(request, named, context)
    form = _form(request, inspection, location)
    if location:
        earlier = with_results(location.findings.live())
        context |= {"wall": wall_of(location), "earlier": earlier.reverse()[:_MOST_EARLIER]}
    context["title"] = _("New finding at %s") % location if location else _("New finding")
    return measuring_page(
        request, form, lambda: _record(request, form, inspection, location), lambda: context
    )


def _choose_location(
    request: Request, locations: QuerySet[Location], context: dict[str, Any]
) -> HttpResponse:
    search = request.GET.get("q", "")[:NAME_LENGTH]
    locations = LocationFilter({"q": search}, locations).qs
    found = {"title": _("Where is it?"), "search": search, "page": page_of(request, locations, 60)}
    return render(request, "inspections/recording/choose_location.html", context | found)


def _form(request: Request, inspection: Inspection, location: Location | None) -> MeasurementForm:
    lacking = _lacking(location)
    initial = defaults_from(request, inspection)
    if lacking and location:
        last = last_measurement_at(location)
        initial |= {name: getattr(last, name, None) for name in lacking}
    # The method decides whether a depth counts as measured, so it is folded away only if it has a
    # default.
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


def _record(
    request: Request, form: MeasurementForm, inspection: Inspection, location: Location | None
) -> Measurement:
    actor, unit, values = request.user, inspection.unit, form.values
    if location is None:
        wall = {name: values.pop(name) for name in WALL} | {"name": form.cleaned_data["name"]}
        location = create_location(actor=actor, unit=unit, values=wall)
    return log_finding(actor=actor, inspection=inspection, location=location, values=values)
