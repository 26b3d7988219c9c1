"""What every page that takes a size shares: the limits, the preview and the verdict after it."""

from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

from django.db import models, transaction
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from assessments.entries import current_entry
from assessments.previews import preview_measurement
from assessments.selectors.findings import FindingSummary
from casefile.dossier import Unassessed
from fracture.flaw import Flaw
from fracture.vocabulary import Zone
from fracture.zones import grind_limits
from inspections.models import Finding, Inspection, Measurement
from inspections.selectors import has_unplaced_neighbours
from inspections.services.follow_ups import SAME_VISIT
from inspections.services.photos import add_photo
from plants.models import Location
from presentation import explain
from stayring.web.common.access import Request, visible
from stayring.web.common.forms import form_page
from stayring.web.common.navigation import unit_crumbs
from stayring.web.inspections.recording.forms import MeasurementForm
from tabular.faults import InputError

WALL = ("zone", "thickness_mm", "steel", "yield_mpa")


def measuring_page(
    request: Request,
    form: MeasurementForm,
    record: Callable[[], Measurement],
    context: Callable[[], Mapping[str, Any]],
    template: str = "inspections/recording/measure.html",
) -> HttpResponse:
    """Show the form, preview it or save it.

    `record` calls the services. `context` is called only if the form is to be shown.
    """
    if "preview" in request.POST:
        return render(request, "inspections/recording/preview.html", _preview(form, record))

    @transaction.atomic
    def save() -> str:
        measurement = record()
        for picture in form.cleaned_data.get("photos", ()):
            add_photo(actor=request.user, measurement=measurement, picture=picture)
        return reverse("finding-verdict", args=[measurement.finding_id])

    return form_page(request, form, save, context, done=_("Saved."), template=template)


def verdict_of(summary: FindingSummary) -> dict[str, Any]:
    """What `recording/verdict.html` shows."""
    finding = summary.finding
    entry = current_entry(finding, summary.clock)
    if isinstance(entry, Unassessed):
        return {"finding": finding, "summary": summary, "problem": entry.problem}
    flaw, result = entry.flaw, entry.result
    seen_in, is_placed = finding.current.measurement.inspection_id, flaw.position_mm is not None
    return {
        "finding": finding,
        "summary": summary,
        "result": result,
        "reason": explain.reason(flaw, result, entry.age),
        "advice": explain.advice(flaw, result, entry.age),
        "assumptions": explain.assumptions(flaw, result, entry.origins),
        "depth_unmeasured": flaw.depth_mm is not None and result.depth_assumed,
        "unplaced_neighbours": has_unplaced_neighbours(finding, seen_in, is_placed=is_placed),
    }


def wall_of(location: Location, flaw: Flaw | None = None) -> dict[str, Any]:
    """What is known of the wall, with the grinding limits if they follow from it."""
    wall = {name: getattr(flaw, name, None) or getattr(location, name) for name in WALL}
    wall["steel"] = wall["steel"] and wall["steel"].name
    if wall["zone"] and wall["thickness_mm"]:
        wall["deepest"], wall["longest"] = grind_limits(Zone(wall["zone"]), wall["thickness_mm"])
    return wall


def defaults_from(request: Request, inspection: Inspection | None) -> dict[str, Any]:
    """A measurement's initial values.

    An inspection that has ended gives only its methods, as the inspector and paint may differ now.
    """
    if inspection is None or not inspection.is_open:
        method = inspection and inspection.method
        return {"inspected": timezone.localdate(), "inspector": str(request.user), "method": method}
    return {
        "inspected": _likely_day(inspection),
        "inspector": inspection.inspector or str(request.user),
        "method": inspection.method,
        "painted": inspection.painted,
    }


def named_in_query(request: Request, key: str, rows: models.QuerySet[Any]) -> Any:
    """The record whose id the address gives under that key, or None if it gives none."""
    digits = request.GET.get(key, "")
    if not digits:
        return None
    if not (digits.isascii() and digits.isdigit() and len(digits) < 19):
        raise Http404
    return visible(request, rows, int(digits))


def about(finding: Finding) -> dict[str, Any]:
    """The context that every page about one finding shares."""
    address = reverse("finding", args=[finding.pk])
    crumbs = [*unit_crumbs(finding.unit), (_("Finding %s") % finding, address)]
    return {"finding": finding, "crumbs": crumbs, "cancel": address}


def _likely_day(inspection: Inspection) -> date:
    """Today, unless the inspection is an old one being typed in from paper."""
    today = timezone.localdate()
    return today if today - inspection.ended <= SAME_VISIT else inspection.ended


def _preview(form: MeasurementForm, record: Callable[[], Measurement]) -> dict[str, Any]:
    if "reason" in form.fields:
        form.fields["reason"].required = False
    if form.is_valid():
        try:
            return verdict_of(preview_measurement(record))
        except InputError as error:
            form.show_faults(error)
    return {"form": form}
