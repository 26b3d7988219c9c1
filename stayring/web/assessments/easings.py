from collections.abc import Iterator
from itertools import islice
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpResponse, HttpResponseBadRequest, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from accounts.models import AuditEvent
from assessments.models import Easing, UnsettledEdit
from assessments.oversight.easings.reading import Entry, entries
from assessments.oversight.easings.words import wording
from plants.models import Plant, Unit
from reports.audit.sentences import changed_values, model_named, name_of
from stayring.web.assessments.fleet.filters import MOST_PLANTS_LISTED
from stayring.web.common.access import Request
from stayring.web.common.fields import DateInput
from stayring.web.common.paging import page_of
from tabular.writing import csv_pieces

_LOOKUPS = {
    "person": "actor_name__icontains",
    "since": "created_at__date__gte",
    "until": "created_at__date__lte",
}


class EasingFilter(forms.Form):
    """A filter that cannot be read matches nothing, and says why."""

    def __init__(self, request: Request) -> None:
        super().__init__(request.GET, label_suffix="")
        self.user = request.user
        # Voided plants too: voiding must hide nothing here.
        plants = Plant.objects.visible_to(self.user)
        self.fields = {
            "plant": forms.ModelChoiceField(plants, label=_("Plant"), required=False),
            "person": forms.CharField(label=_("Person"), max_length=200, required=False),
            "since": forms.DateField(label=_("From"), widget=DateInput(), required=False),
            "until": forms.DateField(label=_("To"), widget=DateInput(), required=False),
        }
        self.asked = self.cleaned_data if self.is_valid() else {}
        eased = plants.filter(pk__in=Easing.objects.values("plant_id"))
        listed = dict(eased.values_list("pk", "name")[:MOST_PLANTS_LISTED])
        if chosen := self.asked.get("plant"):
            listed[chosen.pk] = chosen.name
        self.fields["plant"].widget = forms.Select(choices=[("", _("All")), *listed.items()])

    def easings(self) -> QuerySet[Easing]:
        rows = Easing.objects.visible_to(self.user)
        if self.errors:
            return rows.none()
        if plant := self.asked["plant"]:
            rows = rows.filter(plant_id=plant.pk)
        return rows.filter(
            **{path: self.asked[name] for name, path in _LOOKUPS.items() if self.asked[name]}
        )


COLUMNS = (
    *("recorded_at", "plant", "unit", "designation", "finding", "kind", "duty", "before", "after"),
    *("who", "reason", "edits", "sequence", "seal"),
)
_MOST_EDITS_SHOWN = 3
_BATCH = 500


def easings(request: Request) -> HttpResponse:
    form = EasingFilter(request)
    page = page_of(request, form.easings())
    units = Unit.objects.visible_to(request.user)
    context = {
        "title": _("Milder or later"),
        "form": form,
        "page": page,
        "rows": [_row(entry) for entry in entries(page)],
        "unsettled": UnsettledEdit.objects.filter(unit__in=units).count(),
    }
    return render(request, "assessments/easings/list.html", context)


def export(request: Request) -> HttpResponseBase:
    form = EasingFilter(request)
    if form.errors:
        problems = form.errors.as_text()
        return HttpResponseBadRequest(problems, content_type="text/plain; charset=utf-8")
    pieces = csv_pieces(COLUMNS, map(_cells, _all_entries(form.easings())))
    response = StreamingHttpResponse(pieces, content_type="text/csv; charset=utf-8")
    name = f"easings-{timezone.localdate()}.csv"
    response["Content-Disposition"] = str(content_disposition_header(True, name))
    return response


def _row(entry: Entry) -> dict[str, Any]:
    shown = entry.edits[:_MOST_EDITS_SHOWN]
    return {
        "easing": entry.easing,
        "unit": entry.unit,
        "wording": wording(entry.easing),
        "edits": [(_edited(edit), list(changed_values(edit))) for edit in shown],
        "more": len(entry.edits) - len(shown),
    }


def _edited(edit: AuditEvent) -> str:
    name = name_of(model_named(edit.subject_type), edit.subject_name, itself=False)
    verbs = {"voided": _("Voided %s"), "created": _("Added %s")}
    return verbs.get(edit.action.partition(".")[2], _("Changed %s")) % name


def _all_entries(rows: QuerySet[Easing]) -> Iterator[Entry]:
    remaining = rows.iterator(_BATCH)
    while batch := list(islice(remaining, _BATCH)):
        yield from entries(batch)


def _cells(entry: Entry) -> dict[str, Any]:
    easing, unit = entry.easing, entry.unit
    edits = [
        "; ".join([_edited(edit), *("{}: {} → {}".format(*each) for each in changed_values(edit))])
        for edit in entry.edits
    ]
    if easing.methods:
        edits.append(_("Method version: {} → {}").format(*easing.methods))
    return {
        "recorded_at": timezone.localtime(easing.created_at).isoformat(timespec="seconds"),
        "plant": unit.plant.name,
        "unit": unit.name,
        "designation": unit.designation,
        "finding": easing.finding_label,
        "kind": easing.kind.value,
        "duty": easing.duty,
        "before": easing.before,
        "after": easing.after,
        "who": easing.actor_name,
        "reason": easing.reason,
        "edits": "\n".join(edits),
        "sequence": easing.sequence,
        "seal": easing.seal,
    }
