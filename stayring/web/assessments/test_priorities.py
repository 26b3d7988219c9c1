from collections.abc import Iterable, Sequence
from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.http import HttpResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from assessments import test_priorities
from assessments.models import Current
from assessments.test_priorities import POOR_T27J, candidates
from fracture.defaults import POOR_T27J_C
from fracture.toughness.stakes import Stake
from plants.models import Location, Steel, Unit
from plants.models.locations import stale
from stayring.web.common.access import Request
from stayring.web.common.fields import DeclaredField
from stayring.web.common.paging import page_of
from tabular.writing import CSV_TYPE, Row, csv_pieces

_SEARCHED = ("unit__plant__name", "unit__name", "finding__location__name")


class Filters(forms.Form):
    def __init__(self, user: User, data: Any, *, by_steel: bool = False) -> None:
        super().__init__(data, label_suffix="")
        self.user = user
        self.fields["q"] = forms.CharField(
            label=_("Plant, unit or location"), required=False, max_length=200
        )
        if not by_steel:
            self.fields["t27j_c"] = DeclaredField(POOR_T27J, help_text="")
            self.fields["t27j_c"].widget.attrs["placeholder"] = POOR_T27J.when_empty
            self.fields["steel"] = forms.ModelChoiceField(
                Steel.objects.visible_to(user),
                required=False,
                widget=forms.HiddenInput,
                error_messages={"invalid_choice": _("That record does not exist.")},
            )
        self.full_clean()

    @property
    def t27j_c(self) -> float:
        chosen: float | None = self.cleaned_data.get("t27j_c")
        return POOR_T27J_C if chosen is None else chosen

    @property
    def chosen_steel(self) -> Steel | None:
        return self.cleaned_data.get("steel")

    def findings(self) -> QuerySet[Current]:
        units = Unit.objects.visible_to(self.user)
        rows = candidates(units, steel=self.chosen_steel, t27j_c=self.t27j_c)
        if self.errors:
            return rows.none()
        words = (
            Q(*((f"{path}__icontains", word) for path in _SEARCHED), _connector=Q.OR)
            for word in self.cleaned_data["q"].split()
        )
        return rows.filter(*words)


#: Each one shown is assessed twice.
_LOCATIONS_A_PAGE = 20
_FINDINGS_A_LOCATION = 5


def locations(request: Request) -> HttpResponse:
    filters = Filters(request.user, request.GET)
    page = page_of(request, test_priorities.ranked_locations(filters.findings()), _LOCATIONS_A_PAGE)
    rows = [_shown(each) for each in test_priorities.priorities(list(page), filters.t27j_c)]
    context = _context(request, filters) | {"page": page, "rows": rows}
    return render(request, "assessments/test_priorities/locations.html", context)


def steels(request: Request) -> HttpResponse:
    filters = Filters(request.user, request.GET, by_steel=True)
    page = page_of(request, test_priorities.ranked_steels(filters.findings()))
    rows = [
        row | {"words": _(test_priorities.STAKE_WORDS[Stake[row["stake"].upper()]])}
        for row in test_priorities.steel_rows(list(page))
    ]
    context = _context(request, filters) | {"page": page, "rows": rows, "by_steel": True}
    return render(request, "assessments/test_priorities/steels.html", context)


def export_locations(request: Request) -> HttpResponseBase:
    filters = Filters(request.user, request.GET)
    if filters.errors:
        # An empty file would read as "nothing to test".
        return locations(request)
    ranked = list(test_priorities.ranked_locations(filters.findings()))
    return _csv(
        "locations",
        test_priorities.FINDING_COLUMNS,
        test_priorities.finding_rows(ranked, filters.t27j_c),
    )


def export_steels(request: Request) -> HttpResponseBase:
    filters = Filters(request.user, request.GET, by_steel=True)
    if filters.errors:
        return steels(request)
    ranked = list(test_priorities.ranked_steels(filters.findings()))
    return _csv("steels", test_priorities.STEEL_COLUMNS, test_priorities.steel_rows(ranked))


def _context(request: Request, filters: Filters) -> dict[str, Any]:
    return {
        "title": _("Where testing pays"),
        "filters": filters,
        "assumption": test_priorities.assumption(filters.t27j_c),
        "waiting": Location.objects.visible_to(request.user).live().filter(stale()).count(),
        "crumbs": [(_("Steels"), reverse("steels"))],
    }


def _shown(priority: test_priorities.Priority) -> dict[str, Any]:
    changed = priority.at_stake or priority.trials[:1]
    return {
        "priority": priority,
        "trials": [
            (trial, _(test_priorities.STAKE_WORDS[trial.stake]))
            for trial in changed[:_FINDINGS_A_LOCATION]
        ],
        "more": len(changed[_FINDINGS_A_LOCATION:]),
    }


def _csv(name: str, columns: Sequence[str], rows: Iterable[Row]) -> StreamingHttpResponse:
    file = f"{name}-to-test-{timezone.localdate()}.csv"
    return StreamingHttpResponse(
        csv_pieces(columns, rows),
        content_type=CSV_TYPE,
        headers={"Content-Disposition": f'attachment; filename="{file}"'},
    )
