"""All findings that a person may see, the worst first, as a page or as CSV."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from django import forms
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import HttpResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.models import User
from assessments.entries import results_json, with_results
from assessments.models import Current
from assessments.models.results import with_open_work
from assessments.selectors.findings import FindingSummary, summaries_by_id, summaries_of
from assessments.selectors.ordering import WITHOUT_VERDICT, WorstFirst
from casefile.own_tables import STATED_COLUMNS
from fracture.vocabulary import Verdict
from inspections.models import Finding
from integrations.exported_tables import stated_by_finding
from plants.models import Location, Plant, Unit
from plants.models.locations import stale
from plants.models.units import called
from presentation.explain import label
from stayring.web.common.access import Request
from stayring.web.common.paging import page_of
from tabular.writing import CSV_TYPE, Row, csv_pieces

#: With more plants than this, the search box finds one sooner than a drop-down.
_MOST_CHOICES = 200
_ROWS_A_QUERY = 500
_UNASSESSED = "none"
_EXPORTED = (
    *("plant", "unit", "id", "location", "inspected", "verdict", "guideline_verdict"),
    *("cause", "work", "left_in_place", "stale", "critical"),
    *("cycles_left", "years_left", "cycles_left_if_brittle", "starts_since_sized", "sized_on"),
    *("length_mm", "depth_mm", "depth_assumed", "limit_depth_mm", "critical_depth_mm"),
    *("remaining_cycles", "remaining_years", "remaining_cycles_if_brittle"),
    *("reason", "assumptions"),
    *STATED_COLUMNS,
)


class Filters(forms.Form):
    q = forms.CharField(label=gettext_lazy("Search"), required=False, max_length=200)

    def __init__(self, user: User, data: Any) -> None:
        super().__init__(data, label_suffix="")
        plants = Plant.objects.live().visible_to(user)
        units = Unit.objects.live().visible_to(user)
        verdicts = [(verdict.value, label(verdict)) for verdict in reversed(Verdict)]
        self.fields |= {
            "plant": _one_of(plants, _("Plant")),
            "unit": _one_of(units, _("Unit")),
            "verdict": forms.ChoiceField(
                label=_("Verdict"),
                required=False,
                choices=[("", _("All")), *verdicts, (_UNASSESSED, _("Not assessed"))],
            ),
            "work": forms.BooleanField(label=_("Open work"), required=False),
            "incomplete": forms.BooleanField(label=_("To be completed"), required=False),
            "growth": forms.BooleanField(label=_("Too fast or recurring"), required=False),
            "stale": forms.BooleanField(label=_("Stale"), required=False),
        }
        self.full_clean()
        plant, unit = self.cleaned_data.get("plant"), self.cleaned_data.get("unit")
        self._offer("plant", list(plants[: _MOST_CHOICES + 1]))
        at = plant.pk if plant else unit and unit.plant_id
        self._offer("unit", list(units.filter(plant=at)[: _MOST_CHOICES + 1]) if at else [])

    def _offer(self, name: str, records: Sequence[Plant | Unit]) -> None:
        chosen = self.cleaned_data.get(name)
        offered = list(records) if len(records) <= _MOST_CHOICES else []
        if chosen and chosen not in offered:
            offered.append(chosen)
        choices = [("", _("All")), *((record.pk, record.name) for record in offered)]
        self.fields[name].widget = forms.Select(choices=choices) if offered else forms.HiddenInput()

    @property
    def verdict(self) -> Verdict | None:
        asked = self.cleaned_data.get("verdict")
        return Verdict(asked) if asked and asked != _UNASSESSED else None

    def apply(self, findings: QuerySet[Finding], today: date) -> QuerySet[Finding]:
        """All but `verdict`, which `WorstFirst` finds sooner."""
        if not self.is_valid():
            return findings.none()
        asked = self.cleaned_data
        conditions = [_matching(word) for word in asked["q"].split()]
        by_name = {
            "plant": Q(unit__plant=asked["plant"]),
            "unit": Q(unit=asked["unit"]),
            "verdict": WITHOUT_VERDICT if asked["verdict"] == _UNASSESSED else Q(),
            "work": _with_current(with_open_work(today)),
            "incomplete": _with_current(Q(problem__gt="")),
            "growth": _with_current(Current.GROWTH_FLAGGED),
            "stale": Q(location__in=Location.objects.filter(stale())),
        }
        conditions += [condition for name, condition in by_name.items() if asked[name]]
        return findings.filter(*conditions)


def findings(request: Request) -> HttpResponse:
    filters, today = Filters(request.user, request.GET), timezone.localdate()
    page = page_of(request, _worst_first(request.user, filters, today))
    context = {
        "title": _("Findings"),
        "filters": filters,
        "page": page,
        "rows": summaries_by_id(list(page), today),
    }
    return render(request, "assessments/findings/list.html", context)


def export(request: Request) -> HttpResponseBase:
    filters, today = Filters(request.user, request.GET), timezone.localdate()
    if not filters.is_valid():
        # An empty file would read as "no findings".
        return findings(request)
    ids = _worst_first(request.user, filters, today).whole()
    return StreamingHttpResponse(
        csv_pieces(_EXPORTED, _exported(ids, today)),
        content_type=CSV_TYPE,
        headers={"Content-Disposition": f'attachment; filename="findings-{today}.csv"'},
    )


def _one_of(records: QuerySet[Any], title: str) -> forms.Field:
    unknown = {"invalid_choice": _("That record does not exist.")}
    return forms.ModelChoiceField(records, label=title, required=False, error_messages=unknown)


def _matching(word: str) -> Q:
    """A unit's names are searched once, not once for each of its findings."""
    units = Unit.objects.filter(called(word))
    location = Location.objects.filter(pk=OuterRef("location"), name__icontains=word)
    return Q(unit__in=units) | Q(label__icontains=word) | Q(Exists(location))


def _with_current(condition: Q) -> Q:
    """As a list of ids, which is quicker than a join where few findings match."""
    return Q(pk__in=Current.objects.filter(condition).values("pk"))


def _worst_first(user: User, filters: Filters, today: date) -> WorstFirst:
    chosen = filters.apply(Finding.objects.live().visible_to(user), today)
    units = Unit.objects.live().visible_to(user)
    if unit := filters.cleaned_data.get("unit"):
        units = units.filter(pk=unit.pk)
    return WorstFirst(chosen, units, today, filters.verdict)


def _exported(ids: Sequence[int], today: date) -> Iterator[Row]:
    for start in range(0, len(ids), _ROWS_A_QUERY):
        part = ids[start : start + _ROWS_A_QUERY]
        found = with_results(Finding.objects.all()).in_bulk(part)
        summaries = summaries_of((found[pk] for pk in part), today)
        results = results_json(summary.finding for summary in summaries)
        stated = stated_by_finding(summary.finding for summary in summaries)
        for summary, result in zip(summaries, results, strict=True):
            yield result | _status_cells(summary) | stated.get(summary.finding.pk, {})


def _status_cells(summary: FindingSummary) -> dict[str, Any]:
    status, age = summary.status, summary.status.age
    cells = {"cause": status.cause, "work": status.work, "left_in_place": status.left_in_place}
    if not (summary.crack_remains and summary.crack and age):
        return cells
    # The result is the repair's, which knows nothing of the crack that it failed to remove.
    brittle = summary.crack.result.if_brittle
    return cells | {
        "critical": summary.critical,
        "cycles_left": age.cycles_left,
        "years_left": age.years_left,
        "cycles_left_if_brittle": brittle and age.with_life(brittle.remaining_cycles).cycles_left,
        "starts_since_sized": age.starts_since_sized,
        "sized_on": age.sized_on.isoformat(),
    }
