"""The what-if panel. It is asked with GET, as it stores nothing."""

import math
from dataclasses import replace
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from assessments.entries import current_rate, with_results
from assessments.previews import VARIABLES, WhatIfResult, what_if
from assessments.selectors.findings import FindingSummary, summary_of
from fracture.flaw import Flaw
from fracture.result import Result
from inspections.models import Finding
from presentation import explain
from stayring.web.assessments.findings.explaining import key_figures
from stayring.web.assessments.findings.life import Life, life_of
from stayring.web.assessments.history import crumbs_to
from stayring.web.common.access import Request, visible
from stayring.web.common.fields import column_field
from stayring.web.common.forms import PageForm
from tabular.faults import InputError


class WhatIfForm(PageForm):
    def __init__(self, flaw: Flaw, result: Result, data: Any = None, *, rate: float | None) -> None:
        """`rate` is today's exact starts a year, to be shown in place of the stored flaw's."""
        if rate is not None:
            rate = math.ceil(rate)
            flaw, result = (
                replace(flaw, starts_per_year=rate),
                replace(result, starts_per_year=rate),
            )
        self.present = {line.name: line for line in explain.inputs(flaw, result)}
        super().__init__(data)

    def add_fields(self) -> None:
        for name in VARIABLES:
            now = _("Now: not stated")
            if line := self.present.get(name):
                now = (_("Now: %s, assumed") if line.assumed else _("Now: %s")) % line.value
            self.fields[name] = column_field(name, help_text=now)


def what_if_page(request: Request, pk: int) -> HttpResponse:
    finding = visible(request, with_results(Finding.objects.live()), pk)
    if not (present := hasattr(finding, "current") and finding.current.assessment):
        return redirect("finding", pk)
    form = WhatIfForm(present.flaw, present.result, request.GET, rate=current_rate(finding))
    context = {
        "title": _("Finding %s with other values") % finding.label,
        "crumbs": crumbs_to(finding),
        "finding": finding,
        "form": form,
    }
    if form.is_valid() and any(value is not None for value in form.values.values()):
        try:
            comparison, rate = what_if(finding, form.values), form.values["starts_per_year"]
            context |= _compared(comparison, summary_of(finding), rate)
        except InputError as error:
            form.show_faults(error)
    status = 400 if form.errors else 200
    return render(request, "assessments/findings/what_if_page.html", context, status=status)


def _compared(
    comparison: WhatIfResult, summary: FindingSummary, rate: float | None
) -> dict[str, Any]:
    figures = key_figures(comparison.present), key_figures(comparison.result)
    now, age = life_of(summary), summary.clock.age_of(comparison.result)
    if now and age:
        if rate is not None:
            # The starts that have been made stay as they were counted.
            age = replace(age, starts_per_year=rate).with_life(comparison.result.remaining_cycles)
        then = Life(comparison.result, age, rate_assumed=now.rate_assumed and rate is None)
        figures = [*now.figures(), *figures[0]], [*then.figures(), *figures[1]]
    return {
        "summary": summary,
        "comparison": comparison,
        "compared": [(name, old, new) for (name, old), (_name, new) in zip(*figures, strict=True)],
        "compared_reason": explain.reason(comparison.flaw, comparison.result, age if now else None),
        "compared_assumptions": explain.assumptions(comparison.flaw, comparison.result),
    }
