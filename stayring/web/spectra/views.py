"""A unit's load spectrum."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from django.core.exceptions import BadRequest
from django.core.signing import BadSignature
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.roles import Right
from assessments.previews import preview_spectrum
from casefile.spectrum import Spectrum
from fracture.defaults import PARIS_M
from fracture.loads.oscillations import load_factor
from plants.models import LoadSpectrum, Unit
from plants.services.spectra import add_spectrum, void_spectrum
from presentation.explain.numbers import down, plain, up
from presentation.explain.spectrum import source_sentences, spectrum_rows
from presentation.figures.cycles import spectrum_chart
from stayring.web.register.voiding import void_page
from stayring.web.spectra.forms import ConfirmForm, SpectrumForm
from stayring.web.support.access import Request, allowed, visible
from stayring.web.support.figures import inline_svg
from stayring.web.support.forms import form_page, posted
from stayring.web.support.navigation import unit_crumbs
from stayring.web.support.paging import page_of
from tabular.faults import InputError

_CHANGES_SHOWN = 200


def of_unit(request: Request, pk: int) -> HttpResponse:
    unit = visible(request, Unit.objects.select_related("plant"), pk)
    return _page(request, unit, unit.spectra.live().last())


def show(request: Request, pk: int) -> HttpResponse:
    record = visible(request, LoadSpectrum.objects.select_related("unit__plant"), pk)
    return _page(request, record.unit, record)


def add(request: Request, pk: int) -> HttpResponse:
    unit = visible(request, Unit.objects.live().select_related("plant"), pk, Right.REGISTER)
    if "draft" in request.POST:
        try:
            confirmed = ConfirmForm(unit, **posted(request))
        except BadSignature as error:
            raise BadRequest(_("This preview is damaged. Enter the spectrum again.")) from error
        return _confirm(request, unit, confirmed)
    form = SpectrumForm(**posted(request))
    if form.is_valid():
        try:
            spectrum, notes = form.spectrum(unit)
        except InputError as error:
            form.show_faults(error)
        else:
            return _confirm(request, unit, ConfirmForm(unit, spectrum), notes)
    context = _frame(unit) | {"form": form, "submit": _("Show what it changes")}
    return render(request, "form_page.html", context, status=400 if form.errors else 200)


def void(request: Request, pk: int) -> HttpResponse:
    record = visible(request, LoadSpectrum.objects.all(), pk, Right.REGISTER)
    address = reverse("unit-spectrum", args=[record.unit_id])
    intro = _("It stays on record. The latest spectrum that is left is used, or none.")
    perform_void = partial(void_spectrum, spectrum=record)
    return void_page(request, record, perform_void, back=address, then=address, intro=intro)


def _page(request: Request, unit: Unit, record: LoadSpectrum | None) -> HttpResponse:
    context = {
        "title": _("Load spectrum of %s") % unit,
        "unit": unit,
        "record": record,
        "in_use": unit.spectra.live().last(),
        "page": page_of(request, unit.spectra.defer("content").order_by("-pk")),
        "may": allowed(request, unit.plant_id),
        "crumbs": unit_crumbs(unit),
    }
    return render(
        request, "spectra/unit.html", context | (_shown(record.spectrum) if record else {})
    )


def _confirm(
    request: Request, unit: Unit, form: ConfirmForm, notes: Sequence[str] = ()
) -> HttpResponse:
    def save() -> str:
        reason = form.cleaned_data["reason"]
        add_spectrum(actor=request.user, unit=unit, spectrum=form.spectrum, reason=reason)
        return reverse("unit-spectrum", args=[unit.pk])

    changes = preview_spectrum(unit, form.spectrum)
    context = {
        **_frame(unit),
        **_shown(form.spectrum),
        "notes": notes,
        "verdicts": sum(each.changes_verdict for each in changes),
        "changes": changes[:_CHANGES_SHOWN],
        "unshown": len(changes[_CHANGES_SHOWN:]),
        "submit": _("Use this spectrum"),
    }
    done = _("The spectrum is in use.")
    return form_page(request, form, save, context, done=done, template="spectra/confirm.html")


def _frame(unit: Unit) -> dict[str, Any]:
    return {
        "title": _("New load spectrum for %s") % unit,
        "intro": _("You see which results it changes before it is used."),
        "cancel": reverse("unit-spectrum", args=[unit.pk]),
        "crumbs": unit_crumbs(unit),
    }


def _shown(spectrum: Spectrum) -> dict[str, Any]:
    factor = load_factor(spectrum.oscillations, PARIS_M)
    summary = _(
        "At m = %(m)s, growth takes %(factor)s times the start–stop range, "
        "which leaves %(left)s%% of a life."
    ) % {"m": plain(PARIS_M), "factor": up(factor), "left": down(100 * factor**-PARIS_M)}
    return {
        "summary": summary,
        "sentences": list(source_sentences(spectrum.source)),
        "rows": spectrum_rows(spectrum.oscillations, PARIS_M),
        "chart": inline_svg(spectrum_chart(spectrum.oscillations, PARIS_M), summary),
    }
