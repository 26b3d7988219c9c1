"""The verdict on a finding, and each step of the work on it."""

from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.roles import Right
from assessments.entries import with_results
from assessments.selectors.findings import summary_of
from inspections.models import Finding, Inspection, Measurement
from inspections.selectors import Progress, open_missing_report, photos_of, progress_of
from inspections.services import work as services
from inspections.services.follow_ups import inspection_at_hand
from inspections.services.repairs import record_missing, record_repair
from presentation.explain.numbers import plain
from stayring.web.common.access import Request, allowed, visible
from stayring.web.common.fields import text_area
from stayring.web.common.forms import form_page, posted
from stayring.web.inspections.recording.forms import (
    CIRCUMSTANCES,
    NATURE,
    SIZE,
    MeasurementForm,
    MissingForm,
    RepairForm,
)
from stayring.web.inspections.recording.measuring import (
    about,
    defaults_from,
    measuring_page,
    named_in_query,
    verdict_of,
    wall_of,
)

_SERVICES: dict[str, Any] = {
    "measure": services.measure_again,
    "grind": services.record_grinding,
    "retest": services.record_retest,
}


def verdict(request: Request, pk: int) -> HttpResponse:
    finding = visible(request, with_results(Finding.objects.live()), pk)
    progress = progress_of(finding)
    weld = progress.untested_weld
    missing = open_missing_report(finding, progress.latest)
    context = {
        **about(finding),
        **verdict_of(summary_of(finding)),
        "progress": progress,
        "inspection": (missing or progress.latest).inspection,
        "earliest_retest": weld and services.earliest_retest(weld),
        "missing": missing,
        "photos": photos_of(progress.latest),
        "may": allowed(request, finding.unit.plant_id),
    }
    return render(request, "inspections/recording/saved.html", context)


def measure(request: Request, pk: int) -> HttpResponse:
    """Record the step that `?step=` names: measure, grind or retest."""
    finding, chosen = _finding_and_inspection(request, pk)
    progress, step = progress_of(finding), request.GET.get("step", "measure")
    if step not in _SERVICES:
        raise Http404
    if request.method != "POST" and (step == "retest") != bool(progress.untested_weld):
        query = {"inspection": chosen.pk} if chosen else {}
        if step == "retest":
            return redirect(reverse("finding-weld", args=[pk], query=query))
        return redirect(reverse("finding-measure", args=[pk], query={**query, "step": "retest"}))
    at_hand = inspection_at_hand(finding.unit, timezone.localdate(), chosen)
    initial = defaults_from(request, at_hand or progress.latest.inspection)
    initial["inspected"] = max(initial["inspected"], progress.last_day)
    if step == "grind":
        # UT and ET are not ticked by default, as they would make the cavity's depth count as the
        # crack's measured depth.
        methods = (initial["method"] or "").split("+")
        initial["method"] = [method for method in methods if method not in ("UT", "ET")]
    form = _step_form(step, progress, initial, posted(request))

    def record() -> Measurement:
        answers = {k: each for k, each in form.cleaned_data.items() if k in ("clean", "reason")}
        measurement: Measurement = _SERVICES[step](
            actor=request.user, finding=finding, inspection=chosen, values=form.values, **answers
        )
        return measurement

    def context() -> dict[str, Any]:
        summary = summary_of(finding)
        flaw = summary.assessment.flaw if summary.assessment else None
        return {
            **about(finding),
            "title": _title(step) % {"finding": finding, "location": finding.location},
            "step": step,
            "progress": progress,
            "summary": summary,
            "wall": wall_of(finding.location, flaw),
            "follow_up": not (at_hand and at_hand.is_open),
            "sized_only_if_cracked": step == "measure",
        }

    return measuring_page(request, form, record, context)


def weld(request: Request, pk: int) -> HttpResponse:
    finding, _chosen = _finding_and_inspection(request, pk)
    form = RepairForm(initial={"welded_on": timezone.localdate()}, **posted(request))

    def save() -> str:
        record_repair(actor=request.user, finding=finding, values=form.values)
        return reverse("finding-verdict", args=[pk])

    intro = _(
        "Record the weld first, then its re-test, 48 hours later or more. The unit is held until "
        "the re-test is clean."
    )
    context = {**about(finding), "title": _("Weld repair of finding %s") % finding, "intro": intro}
    return form_page(request, form, save, context, done=_("The weld is recorded."))


def missing(request: Request, pk: int) -> HttpResponse:
    finding, chosen = _finding_and_inspection(request, pk)
    form = MissingForm(
        initial={"on": defaults_from(request, chosen)["inspected"]}, **posted(request)
    )

    def save() -> str:
        record_missing(actor=request.user, finding=finding, inspection=chosen, **form.values)
        return reverse("finding-verdict", args=[pk])

    context = {
        **about(finding),
        "title": _("Finding %s cannot be found") % finding,
        "intro": _(
            "Cracks do not heal, but paint and smeared metal hide them. An engineer will review it."
        ),
        "submit": _("Send to an engineer"),
    }
    return form_page(request, form, save, context, done=_("It has gone to an engineer."))


def _finding_and_inspection(request: Request, pk: int) -> tuple[Finding, Inspection | None]:
    finding = visible(request, Finding.objects.live().with_plant(), pk, Right.INSPECT)
    inspections = finding.unit.inspections.live().ndt()
    return finding, named_in_query(request, "inspection", inspections)


def _title(step: str) -> str:
    return {
        "measure": _("Finding %(finding)s at %(location)s: measure again"),
        "grind": _("Finding %(finding)s at %(location)s: grinding pass"),
        "retest": _("Finding %(finding)s at %(location)s: re-test of the weld"),
    }[step]


def _step_form(
    step: str, progress: Progress, initial: dict[str, Any], data: dict[str, Any]
) -> MeasurementForm:
    latest, outcomes, asked = progress.latest, None, []
    if step == "grind":
        outcomes = (_("Still indicating"), _("Polished and clean"))
    elif step == "retest" or progress.is_clean:
        outcomes = (_("A crack"), _("Clean"))
    else:
        initial["kind"] = latest.kind
        if latest.ligament_mm is not None:
            # The ligament is asked for again, as a copied one would hide that the flaw has reached
            # the surface.
            asked.append("ligament_mm")
    if step != "measure":
        initial["painted"] = False
    elif progress.is_clean and initial.pop("painted", None):
        # The unit is painted, but the repair may or may not have been painted since.
        asked.append("painted")
    folded = CIRCUMSTANCES if step == "grind" else (*NATURE, *CIRCUMSTANCES)
    form = MeasurementForm(
        shown=(*SIZE, "method", *asked, "photos"),
        folded=[name for name in folded if name not in asked],
        outcomes=outcomes,
        initial=initial,
        **data,
    )
    _word_for_step(form, step, progress)
    return form


def _word_for_step(form: MeasurementForm, step: str, progress: Progress) -> None:
    if "ligament_mm" in form.shown and progress.latest.ligament_mm is not None:
        form.fields["ligament_mm"].help_text = _(
            "It was %s mm. If empty: the flaw has reached the surface."
        ) % plain(progress.latest.ligament_mm)
    if step == "grind":
        for name, help_text in (
            ("length_mm", _("The cavity, with any indication beyond its ends.")),
            ("depth_mm", _("From the original surface: to the floor, or to a tip sized by UT.")),
        ):
            form.fields[name].required, form.fields[name].help_text = True, help_text
    if step == "retest" and progress.untested_weld:
        form.fields["length_mm"].help_text = _(
            "Of the crack, or of a clean weld. A weld's empty sizes are those last recorded."
        )
        earliest = services.earliest_retest(progress.untested_weld)
        form.fields["reason"] = text_area(
            label=_("Why sooner than 48 hours?"),
            help_text=_("Needed for a test before %s.") % earliest,
            required=False,
        )
        if form.initial["inspected"] >= earliest:
            form.folded = (*form.folded, "reason")
