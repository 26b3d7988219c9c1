"""The inspection's own page, which also takes the checklist's marks."""

import secrets
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.roles import Right
from assessments.selectors.findings import FindingSummary, summaries_by_id
from assessments.selectors.ordering import by_status
from inspections.coverage import Checklist, ChecklistLine, checklist_of, shortfalls
from inspections.models import Finding, Inspection
from inspections.models.coverage import LocationOutcome
from inspections.selectors import (
    findings_answered_in,
    findings_by_id,
    last_tested_clean,
    missing_finding_ids,
    prefetch_work,
    reasons_not_examined,
)
from inspections.services.coverage import mark_locations, mark_remaining
from stayring.web.common.access import Request, allowed
from stayring.web.common.forms import form_page, posted
from stayring.web.common.navigation import unit_crumbs
from stayring.web.common.paging import page_of
from stayring.web.inspections.forms import REMAINING, UNMARK, MarksForm
from stayring.web.inspections.inspections import address_of, ndt_inspection

MOST_FINDINGS = 50
#: This is enough for every location of a stay ring, and under Django's limit of fields in a form.
LOCATIONS_A_PAGE = 400


@dataclass(frozen=True, slots=True)
class Box:
    """A location as the checklist shows it."""

    line: ChecklistLine
    short_name: str
    outcome: LocationOutcome | None
    why: str
    awaits_answer: bool


def inspection_page(request: Request, pk: int) -> HttpResponse:
    right = Right.INSPECT if request.method == "POST" else Right.VIEW
    inspection = ndt_inspection(request, pk, right)
    checklist = checklist_of(inspection)
    form = MarksForm(**posted(request), checklist=checklist)
    may = allowed(request, inspection.unit.plant_id)
    page = page_of(request, checklist.lines, LOCATIONS_A_PAGE)

    def save() -> str:
        count = _mark(request, inspection, form.cleaned_data)
        said = ngettext("%d location was marked.", "%d locations were marked.", count)
        messages.success(request, said % count)
        # The random `v` makes the browser reload, which a change after the "#" alone would not.
        return f"{address_of(inspection)}?page={page.number}&v={secrets.token_hex(3)}#checklist"

    context = {
        "title": _("Inspection %s") % inspection,
        "crumbs": unit_crumbs(inspection.unit),
        "inspection": inspection,
        "unit": inspection.unit,
        "may": may,
        "editable": may["inspect"] and inspection.is_open,
        "checklist": checklist,
        "shortfalls": [each for each in shortfalls(inspection, checklist) if not each.column],
        "progress": _progress(checklist),
        "page": page,
        "parts": _parts(inspection, checklist, page),
        **_findings(inspection, checklist),
    }
    return form_page(request, form, save, context, template="inspections/inspection.html")


def _mark(request: Request, inspection: Inspection, values: dict[str, Any]) -> int:
    outcome = "" if values["outcome"] == UNMARK else values["outcome"]
    mark: dict[str, Any] = {"actor": request.user, "inspection": inspection, "outcome": outcome}
    mark["why"] = values["why"]
    if scope := values["scope"]:
        return len(mark_remaining(**mark, zone="" if scope == REMAINING else scope))
    return len(mark_locations(**mark, location_ids=values["locations"], seen_at=values["seen_at"]))


def _progress(checklist: Checklist) -> dict[str, int]:
    counts = Counter(checklist.outcomes.get(line.pk) for line in checklist.lines if line.required)
    return {
        **{outcome.value: counts[outcome] for outcome in LocationOutcome},
        "remaining": counts[None],
        "covered": counts[LocationOutcome.CLEAN] + counts[LocationOutcome.FINDING],
        "total": counts.total(),
    }


def _parts(
    inspection: Inspection, checklist: Checklist, lines: Iterable[ChecklistLine]
) -> list[tuple[str, list[Box]]]:
    whys = reasons_not_examined(inspection)
    awaiting = set(checklist.unanswered.values())
    titles: dict[tuple[str, ...], str] = {(): _("Other locations")}
    parts = defaultdict(list)
    for line in lines:
        # A part's name is that of its first site, up to the comma: "Stay vane 4, upper inlet".
        part = titles.setdefault(line.part, line.name.partition(",")[0])
        name = line.name.removeprefix(f"{part}, ")
        outcome = checklist.outcomes.get(line.pk)
        parts[part].append(Box(line, name, outcome, whys.get(line.pk, ""), line.pk in awaiting))
    return list(parts.items())


def _findings(inspection: Inspection, checklist: Checklist) -> dict[str, Any]:
    seen = findings_answered_in(inspection)
    earlier = _listed(findings_by_id(checklist.unanswered))
    return {
        "findings": _listed(seen),
        "finding_count": seen.count(),
        "missing_ids": missing_finding_ids(inspection),
        "earlier": [
            (each, None if each.closed_nothing else last_tested_clean(each.finding, inspection))
            for each in earlier
        ],
    }


def _listed(findings: QuerySet[Finding]) -> list[FindingSummary]:
    """The findings to list, the gravest first so that cutting a long list cannot hide them."""
    today = timezone.localdate()
    rows = summaries_by_id(by_status(findings, today)[:MOST_FINDINGS], today)
    prefetch_work([row.finding for row in rows])
    return rows
