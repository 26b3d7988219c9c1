"""One finding: its verdict, figures and advice, and then how they were reached."""

from collections.abc import Sequence

from reportlab.platypus import CondPageBreak

from casefile.dossier import Entry, Unassessed
from casefile.explain import advice, assumptions, label, reason
from casefile.explain.numbers import down, up
from casefile.translation import gettext as _
from fracture.result import Result
from fracture.vocabulary import Note
from reports.pdf import styles
from reports.pdf.blocks import Anchor, Story, bullets, heading, labelled, paragraph, space
from reports.pdf.content import Badge, Cell, Gap, Picture, Text
from reports.pdf.figures import growth_chart, wall_section
from reports.pdf.grid import Grid, Look, grid
from reports.pdf.parts import Finding, UnitPart
from reports.pdf.sections.evidence import history, inputs_used, working_shown
from reports.pdf.styles import BODY, CAPTION, CELL, HEADING, LEAD, SMALL, SUBHEADING
from reports.pdf.text import shorten
from reports.pdf.wording import (
    NOTHING,
    badge,
    grind_out,
    joined,
    limit_mm,
    mm,
    remaining_starts,
    size,
    unit_name,
    warning_badge,
    what_was_found,
)

#: A finding starts where its verdict and its drawings can stand together.
_OPENING_HEIGHT = 400


def finding_pages(part: UnitPart, finding: Finding) -> Story:
    now = finding.now
    if isinstance(now, Unassessed):
        verdict, body = _("Not assessed"), _unassessed(now)
    else:
        verdict, body = _("Stale") if now.stale else label(now.result.verdict), _assessed(now)
    title = f"{shorten(now.id)}: {verdict}"
    return [
        CondPageBreak(_OPENING_HEIGHT),
        space(26),
        Anchor(finding.anchor, title, level=1, header=unit_name(part.dossier)),
        *body,
        *history(finding.earlier),
    ]


def _title(name: str, verdict: Badge) -> Grid:
    title = Text(_("Finding {id}").format(id=name), HEADING)
    return grid([(title, verdict)], (4, 1), look=Look(padding=2, ruled=True))


def _unassessed(finding: Unassessed) -> Story:
    return [
        _title(finding.id, warning_badge(_("Not assessed"), LEAD.right())),
        space(3),
        paragraph(finding.location, CELL.coloured(styles.MUTED)),
        space(5),
        paragraph(finding.problem),
    ]


def _assessed(entry: Entry) -> Story:
    flaw, result = entry.flaw, entry.result
    verdict = badge(result.verdict, LEAD.right())
    return [
        _title(entry.id, warning_badge(_("Stale"), LEAD.right()) if entry.stale else verdict),
        space(3),
        paragraph(_whereabouts(entry), SMALL.coloured(styles.MUTED)),
        space(5),
        *_warnings(entry),
        paragraph(reason(flaw, result), BODY.bold()),
        space(6),
        grid([_key_figures(result)], (6, 6, 5, 5, 5, 5), look=Look(4, 6, 8, fill=styles.PANEL)),
        space(8),
        _drawings(entry),
        *_listed(_("Advice"), advice(flaw, result)),
        *_listed(_("Assumptions"), assumptions(flaw, result, entry.origins)),
        *([*heading(_("Remarks")), paragraph(entry.remarks, CELL)] if entry.remarks else []),
        *inputs_used(entry),
        *working_shown(entry),
    ]


def _whereabouts(entry: Entry) -> str:
    return joined(
        (
            entry.location,
            what_was_found(entry),
            _("Zone {zone}").format(zone=entry.flaw.zone.value),
            _("Inspected {date}").format(date=entry.flaw.inspected.isoformat()),
            entry.inspection,
            entry.inspector,
            entry.source,
        )
    )


def _warnings(entry: Entry) -> Story:
    stale = _(
        "Stale: its inputs or the method have changed. Do not rely on what follows until it has "
        "been assessed again."
    )
    lines = [stale] if entry.stale else []
    if entry.result.critical:
        lines.append(_("Critical: do not pressurise."))
    if not lines:
        return []
    cell = [Text(line, BODY.bold().coloured(styles.RED)) for line in lines]
    return [grid([[cell]], look=Look(padding=3, inset=8, fill=styles.PALE_RED)), space(5)]


def _key_figures(result: Result) -> list[Cell]:
    measured = _("Length") if result.depth_mm is None else _("Length × depth")
    pairs = (
        (_("Size, depth assumed") if result.depth_assumed else measured, mm(size(result))),
        (_("Largest grind-out"), mm(" × ".join(grind_out(result)))),
        (_("Critical depth"), limit_mm(result.critical_depth_mm)),
        (_("Starts left"), remaining_starts(result)),
        (_("Years left"), _years_left(result)),
        (_("Guideline alone"), label(result.guideline_verdict)),
    )
    return [labelled(name, value, BODY.bold()) for name, value in pairs]


def _years_left(result: Result) -> str:
    if result.remaining_cycles is None or not result.starts_per_year:
        return NOTHING
    years = result.remaining_cycles / result.starts_per_year
    return _("{years} at {rate}/yr").format(
        years=down(years, 1 if years < 100 else 0), rate=up(result.starts_per_year, 0)
    )


def _drawings(entry: Entry) -> Grid:
    section = wall_section(entry.flaw, entry.result)
    chart = growth_chart(entry.flaw, entry.result)
    growth = [Picture(chart)] if chart else [Gap(4), Text(_why_no_chart(entry.result), CAPTION)]
    cells: Sequence[Cell] = (
        [Text(_("Section through the wall"), SUBHEADING), Picture(section)],
        [Text(_("Growth against starts"), SUBHEADING), *growth],
    )
    return grid([cells], (section.width, styles.WIDTH - section.width - 12), look=Look(gutter=12))


def _why_no_chart(result: Result) -> str:
    if Note.NO_GROWTH in result.notes:
        return _("No growth: the stress intensity range is below the threshold.")
    if result.remaining_cycles is None:
        return _("Not a crack, so no growth is worked out.")
    return _("No starts are left: the flaw is at or past its limit depth.")


def _listed(title: str, items: Sequence[str]) -> Story:
    return [*heading(title, above=6, keep=50), bullets(items, SMALL)] if items else []
