"""Opening, correcting and ending an inspection."""

from collections.abc import Callable
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.roles import Right
from assessments.oversight.easings.reopened import earlier_states
from inspections.coverage import checklist_of, shortfalls
from inspections.models import Inspection
from inspections.models.inspections import PERSONAL_NDT_FIELDS
from inspections.selectors import last_ndt_record, open_inspection
from inspections.services import inspections as services
from inspections.services.coverage import confirm_still_clean
from stayring.web.common.access import Request, unit_for, visible
from stayring.web.common.forms import PageForm, ReasonForm, form_page, posted
from stayring.web.common.navigation import Crumbs, unit_crumbs
from stayring.web.inspections.forms import ClosingForm, CompletionForm, InspectionForm


def ndt_inspection(request: Request, pk: int, right: Right = Right.INSPECT) -> Inspection:
    return visible(request, Inspection.objects.ndt().with_plant(), pk, right)


def address_of(inspection: Inspection) -> str:
    return reverse("inspection", args=[inspection.pk])


def inspection_crumbs(inspection: Inspection) -> Crumbs:
    return [
        *unit_crumbs(inspection.unit),
        (_("Inspection %s") % inspection, address_of(inspection)),
    ]


def new(request: Request, pk: int) -> HttpResponse:
    unit = unit_for(request, pk, Right.INSPECT)
    initial = {"started": timezone.localdate(), "inspector": str(request.user)}
    if last := last_ndt_record(request.user):
        initial |= {name: getattr(last, name) for name in ("inspector", *PERSONAL_NDT_FIELDS)}
    form = InspectionForm(**posted(request), initial=initial)

    def save() -> str:
        opened = services.create_inspection(actor=request.user, unit=unit, values=form.values)
        return address_of(opened)

    context = {
        "title": _("Open an inspection"),
        "submit": _("Open the inspection"),
        "cancel": reverse("unit", args=[unit.pk]),
        "crumbs": unit_crumbs(unit),
        "under_way": open_inspection(unit),
        "carried_over": last,
        "today": timezone.localdate(),
    }
    return form_page(request, form, save, context, template="inspections/record.html")


def edit(request: Request, pk: int) -> HttpResponse:
    inspection = ndt_inspection(request, pk)
    form = InspectionForm(**posted(request), record=inspection)

    def act(**target: Any) -> None:
        services.update_inspection(**target, **form.correction)

    context = {"title": _("Edit the inspection")}
    return _step(request, inspection, form, act, context, _("Saved."), "inspections/record.html")


def complete(request: Request, pk: int) -> HttpResponse:
    inspection = ndt_inspection(request, pk)
    checklist = checklist_of(inspection)
    form = CompletionForm(
        **posted(request),
        has_layout=checklist.has_layout,
        reopened=bool(earlier_states([inspection])),
        initial={"ended": inspection.ended},
    )

    def act(**target: Any) -> None:
        reason = form.cleaned_data.get("reason", "")
        services.complete_inspection(**target, **form.values, reason=reason)

    context = {
        "title": _("Complete the inspection"),
        "submit": _("Complete the inspection"),
        # The shortfall that has a column is left out, because the form has a field for it.
        "shortfalls": [each for each in shortfalls(inspection, checklist) if not each.column],
    }
    done = _("The inspection is complete, and the interval has restarted.")
    return _step(request, inspection, form, act, context, done, "inspections/complete.html")


def close(request: Request, pk: int) -> HttpResponse:
    context = {
        "title": _("Close as partial"),
        "intro": _("It will restart no interval, and its gaps will stay on the schedule."),
        "submit": _("Close as partial"),
    }
    form = ClosingForm(**posted(request))
    return _with_reason(request, pk, form, services.close_inspection, context, _("Closed."))


def reopen(request: Request, pk: int) -> HttpResponse:
    context = {
        "title": _("Reopen the inspection"),
        "intro": _("It will restart no interval until its checklist is completed."),
        "submit": _("Reopen"),
    }
    form = ReasonForm(**posted(request))
    return _with_reason(request, pk, form, services.reopen_inspection, context, _("Reopened."))


def void(request: Request, pk: int) -> HttpResponse:
    context = {
        "title": _("Void the inspection"),
        "intro": _("For one that was entered by mistake. It stays readable, but counts no more."),
        "submit": _("Void"),
    }
    form = ReasonForm(**posted(request))
    return _with_reason(request, pk, form, services.void_inspection, context, _("Voided."))


def still_clean(request: Request, pk: int, finding_pk: int) -> HttpResponse:
    inspection = ndt_inspection(request, pk)
    finding = get_object_or_404(inspection.unit.findings, pk=finding_pk)

    def act(**target: Any) -> None:
        confirm_still_clean(**target, finding=finding)

    context = {"title": _("Is finding %s still clean?") % finding, "submit": _("Still clean")}
    done = _("Finding %s is recorded as still clean.") % finding
    return _step(request, inspection, PageForm(**posted(request)), act, context, done)


def _with_reason(
    request: Request,
    pk: int,
    form: PageForm,
    service: Callable[..., object],
    context: dict[str, Any],
    done: str,
) -> HttpResponse:
    def act(**target: Any) -> None:
        service(**target, reason=form.cleaned_data["reason"])

    return _step(request, ndt_inspection(request, pk), form, act, context, done)


def _step(
    request: Request,
    inspection: Inspection,
    form: PageForm,
    act: Callable[..., None],
    context: dict[str, Any],
    done: str,
    template: str = "form_page.html",
) -> HttpResponse:
    """Show or save a form that leads back to the inspection.

    `act` is called with the `actor` and the `inspection`.
    """
    home = address_of(inspection)
    crumbs = inspection_crumbs(inspection)

    def save() -> str:
        # The service gets a copy, so that a refused change is not shown as if it were stored.
        act(actor=request.user, inspection=Inspection.objects.get(pk=inspection.pk))
        return home

    context = {**context, "inspection": inspection, "cancel": home, "crumbs": crumbs}
    return form_page(request, form, save, context, done=done, template=template)
