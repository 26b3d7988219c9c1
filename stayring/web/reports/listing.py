"""The list of reports."""

from typing import Any

from django import forms
from django.db import models
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.models import Organisation
from accounts.roles import Right
from reports.flags import is_flagged
from reports.models import State
from reports.selectors import listed_reports
from stayring.web.common.access import Request
from stayring.web.common.paging import page_of

_LARGEST_ID = 2**63 - 1


class Filters(forms.Form):
    q = forms.CharField(label=gettext_lazy("Number, plant or unit"), required=False)
    state = forms.ChoiceField(
        label=gettext_lazy("State"),
        required=False,
        choices=[
            ("", gettext_lazy("All but discarded")),
            *State.choices,
            ("flagged", gettext_lazy("Changed since the issue")),
        ],
    )
    kind = forms.ChoiceField(
        label=gettext_lazy("Covers"),
        required=False,
        choices=[
            ("", gettext_lazy("Anything")),
            ("unit", gettext_lazy("A unit")),
            ("fleet", gettext_lazy("A fleet")),
        ],
    )
    unit = forms.IntegerField(
        required=False, min_value=0, max_value=_LARGEST_ID, widget=forms.HiddenInput
    )

    def narrow(self, rows: models.QuerySet[Any]) -> models.QuerySet[Any]:
        if not self.is_valid():
            return rows.none()
        asked = self.cleaned_data
        for word in asked["q"].split():
            rows = rows.filter(
                Q(number__icontains=word)
                | Q(unit__name__icontains=word)
                | Q(unit__plant__name__icontains=word)
            )
        if asked["unit"] is not None:
            rows = rows.filter(unit=asked["unit"])
        if asked["kind"]:
            rows = rows.filter(unit__isnull=asked["kind"] == "fleet")
        if asked["state"] == "flagged":
            return rows.filter(is_flagged())
        if asked["state"]:
            return rows.filter(state=asked["state"])
        return rows.exclude(state=State.DISCARDED)


def reports(request: Request) -> HttpResponse:
    form = Filters(request.GET, label_suffix="")
    rows: Any = listed_reports()
    context = {
        "title": _("Reports"),
        "form": form,
        "page": page_of(request, form.narrow(rows.visible_to(request.user))),
        "owners": Organisation.objects.live().visible_to(request.user, Right.REPORT),
    }
    return render(request, "reports/list.html", context)
