"""The portfolio as of a day, as a page and as CSV."""

from django.http import HttpResponse, HttpResponseBadRequest
from django.shortcuts import render
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from assessments.oversight.portfolio import (
    Concern,
    Position,
    RankedUnit,
    position_json,
    positions,
    ranking,
    totals,
)
from fracture.schedule.lapses import Lapse
from presentation.explain import label, numbers
from stayring.web.assessments.portfolio_forms import PortfolioFilter, concern_names
from stayring.web.common.access import Request
from stayring.web.common.paging import page_of
from tabular.writing import csv_bytes

COLUMNS = (
    *("as_of", "organisation", "plant", "unit", "designation", "known", "known_since", "made_up"),
    *("status", "stale", "concerns", "last_inspected", "left_in_place", "lapses"),
)


def portfolio_page(request: Request) -> HttpResponse:
    form = PortfolioFilter(request)
    ranked = ranking(form.units(), form.day)
    page, names = page_of(request, _matching(form, ranked)), concern_names()
    context = {
        "title": _("Portfolio as of %s") % form.day,
        "form": form,
        "totals": [(key.value, names[key], total) for key, total in totals(ranked).items()],
        "made_up": any(each.made_up for each in ranked),
        "nothing_known": bool(ranked) and all(each.status is None for each in ranked),
        "page": page,
        "rows": [(each, _lapse_texts(each)) for each in positions(page, form.day)],
    }
    return render(request, "assessments/portfolio/portfolio.html", context)


def portfolio_csv(request: Request) -> HttpResponse:
    form = PortfolioFilter(request)
    if form.errors:
        return HttpResponseBadRequest(
            form.errors.as_text(), content_type="text/plain; charset=utf-8"
        )
    rows = (
        position_json(each) | {"as_of": form.day, "lapses": _lapse_texts(each)}
        for each in positions(_matching(form, ranking(form.units(), form.day)), form.day)
    )
    response = HttpResponse(csv_bytes(COLUMNS, rows), content_type="text/csv; charset=utf-8")
    name = f"portfolio-{form.day}.csv"
    response["Content-Disposition"] = str(content_disposition_header(True, name))
    return response


def _matching(form: PortfolioFilter, ranked: list[RankedUnit]) -> list[RankedUnit]:
    concern = form.asked.get("concern")
    return [each for each in ranked if not concern or Concern(concern) in each.concerns]


def _lapse_texts(position: Position) -> list[str]:
    return [f"{_time(lapse)} {_running(starts)}" for lapse, starts in position.lapses]


def _time(lapse: Lapse) -> str:
    duty = label(lapse.duty)
    if lapse.finding:
        duty = _("%(duty)s on finding %(id)s") % {"duty": duty, "id": lapse.finding}
    parts = {"duty": duty, "due": lapse.due, "done": lapse.done}
    if lapse.due is None:
        return _("%(duty)s: overdue, with no date on record.") % parts
    if lapse.done is None:
        return _("%(duty)s: due %(due)s, not done.") % parts
    return _("%(duty)s: due %(due)s, done %(done)s.") % parts


def _running(starts: int | None) -> str:
    if starts is None:
        return _("No counter can tell whether it ran meanwhile.")
    if starts == 0:
        return _("The counter shows no start meanwhile.")
    text = ngettext("At least %s start meanwhile.", "At least %s starts meanwhile.", starts)
    return text % numbers.count(starts)
