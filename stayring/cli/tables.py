"""Findings, units and duties laid out for a person at a terminal."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

from casefile.translation import gettext as _
from stayring.cli.terminal import Page

Row = Mapping[str, Any]

_STYLES = {
    "accept": "green",
    "follow_up": "green",
    "review": "yellow",
    "grind": "red",
    "weld_repair": "red",
    "clear": "green",
    "conditional": "yellow",
    "hold": "red",
}
_INDENT = 4


def findings(page: Page, rows: Sequence[Row], units: Sequence[Row]) -> Iterator[str]:
    """The units come last: that is what stays on the screen."""
    if not rows:
        yield _("No findings.")
    assumptions: dict[str, int] = {}
    header = (_("Finding"), _("Location"), _("Inspected"), _("Size, mm"), _("Verdict"), _("Life"))
    for name, group in groupby(rows, _unit_name):
        members = [(row, _cells(row)) for row in group]
        widths = page.column_widths([header, *(cells for _row, cells in members)])
        yield from (page.styled(line, "bold") for line in page.paragraph(name))
        yield from page.header(header, widths)
        for row, cells in members:
            styles = ("bold", None, None, None, _STYLES.get(row["verdict"]), None)
            yield from page.row(cells, widths, styles)
            yield from _details(page, row, assumptions)
        yield ""
    if rows:
        yield from page.paragraph(
            _("Size is length × depth as assessed; * marks an assumed depth. Life is in starts.")
        )
        yield ""
    if assumptions:
        yield page.styled(_("Assumptions"), "bold")
        for text, number in assumptions.items():
            yield from page.paragraph(text, lead=f"{number:>2}. ")
        yield ""
    yield from _statuses(page, units)


def schedule(page: Page, duties: Sequence[Row], units: Sequence[Row]) -> Iterator[str]:
    header = (_("Due"), _("Unit"), _("Duty"), _("Governed by"), _("Overdue"))
    rows = [
        (
            duty["due"],
            _unit_name(duty),
            duty.get("description") or duty["duty"],
            _governed_by(duty["governed_by"]),
            _("yes") if duty["overdue"] else "",
        )
        for duty in duties
    ]
    yield from page.table(header, rows) if rows else [_("No duties.")]
    if units:
        yield ""
    yield from _statuses(page, units)


def _cells(finding: Row) -> tuple[str, ...]:
    from casefile.explain import label
    from fracture.vocabulary import Verdict

    verdict = finding["verdict"]
    return (
        finding["id"],
        finding.get("location") or "",
        finding.get("inspected") or "",
        _size(finding),
        label(Verdict(verdict)) if verdict else _("Not assessed"),
        _life(finding),
    )


def _size(finding: Row) -> str:
    sizes = (finding.get("length_mm"), finding.get("depth_mm"))
    text = " × ".join(f"{round(size, 2):g}" for size in sizes if size is not None)
    return f"{text}*" if finding.get("depth_assumed") else text


def _life(finding: Row) -> str:
    cycles, years = finding.get("remaining_cycles"), finding.get("remaining_years")
    if finding.get("critical"):
        return _("CRITICAL")
    if cycles is None:
        return _("no growth") if "no_growth" in finding.get("notes", ()) else "–"
    # Rounded down, so that no life is overstated.
    starts = f"{math.floor(cycles):,}"
    if not years:
        return starts
    shown = f"{math.floor(years * 10) / 10:g}" if years < 10 else f"{math.floor(years):,}"
    return _("%(starts)s (%(years)s y)") % {"starts": starts, "years": shown}


def _details(page: Page, finding: Row, assumptions: dict[str, int]) -> Iterator[str]:
    """What goes under a row. An assumption is numbered, so that it is spelt out only once."""
    if finding.get("stale"):
        yield from page.paragraph(_("Stale: its inputs have changed since."), indent=_INDENT)
    if finding.get("latest") is False:
        yield from page.paragraph(_("A later measurement follows this one."), indent=_INDENT)
    yield from page.paragraph(finding.get("reason") or "", indent=_INDENT)
    numbers = sorted(
        assumptions.setdefault(text, len(assumptions) + 1)
        for text in finding.get("assumptions", ())
    )
    if numbers:
        listed = ", ".join(map(str, numbers))
        yield from page.paragraph(listed, indent=_INDENT, lead=_("Assumptions") + ": ")
    for step in finding.get("working", ()):
        source = _("ours") if step["ours"] else step["source"]
        yield from page.paragraph(f"{step['title']} ({source})", indent=_INDENT, lead="- ")
        for part in ("formula", "numbers", "outcome"):
            yield from page.paragraph(step[part], indent=2 * _INDENT)


def _statuses(page: Page, units: Sequence[Row]) -> Iterator[str]:
    from casefile.explain import label
    from fracture.vocabulary import Status

    for unit in units:
        name = _unit_name(unit) or _("The unit")
        for line in page.paragraph(f"{name}: {label(Status(unit['status']))}"):
            yield page.styled(line, _STYLES.get(unit["status"]))
        for cause in unit.get("causes", ()):
            yield from page.paragraph(cause["text"], indent=2, lead="- ")
        if unit.get("next_inspection"):
            text = _("Next inspection: %(due)s, by %(limit)s.") % {
                "due": unit["next_inspection"],
                "limit": _governed_by(unit["governed_by"]),
            }
            yield from page.paragraph(text, indent=2)


def _governed_by(code: str) -> str:
    from casefile.explain import label
    from fracture.schedule import GovernedBy

    return label(GovernedBy(code)).lower()


def _unit_name(row: Row) -> str:
    return " / ".join(name for name in (row.get("plant"), row.get("unit")) if name)
