"""The first page of a report on several units: the three answers for each, the worst first."""

from collections import Counter
from collections.abc import Sequence

from reportlab.platypus import PageBreak

from casefile.explain import duty_basis, label
from casefile.translation import gettext as _
from fracture.schedule.plan import CauseKind, GovernedBy, Plan
from fracture.vocabulary import Status, Verdict
from reports.pdf import styles
from reports.pdf.blocks import Anchor, Story, height_of, number_title, paragraph, space, table
from reports.pdf.content import Cell, PageReference, Text
from reports.pdf.grid import Grid, Look
from reports.pdf.parts import UnitPart
from reports.pdf.sections.answers import counted_cause, overdue_mark
from reports.pdf.styles import CAPTION, CELL, HEADING, LEAD, SMALL, TITLE
from reports.pdf.text import shorten
from reports.pdf.wording import badge, joined, unit_name

_MOST_NAMES = 8
#: More units than this never fit on the page with their findings named.
_MOST_ROOMY_ROWS = 20


def overview(parts: Sequence[UnitPart]) -> Story:
    title = _("Crack assessment of {count} units").format(count=len(parts))
    statuses = Counter(part.dossier.plan.status for part in parts)
    tally = joined(f"{label(status)}: {statuses[status]}" for status in reversed(Status))
    key = _(
        "Hold: do not run the unit until the work is done. Conditional: a crack is left in place "
        "or a duty is overdue. Clear: nothing stands in the way. The status is advice. A named "
        "person releases the unit."
    )
    above = [
        Anchor("overview", _("All units"), header=_("All units")),
        paragraph(title, TITLE),
        paragraph(tally, LEAD),
        space(12),
    ]
    below = [space(6), paragraph(key, CAPTION)]
    room = styles.HEIGHT - height_of(above + below) - 1
    if len(parts) <= _MOST_ROOMY_ROWS and (roomy := _roomy_table(parts)).height <= room:
        return [*above, roomy, *below]
    if (compact := _compact_table(parts)).height <= room:
        return [*above, compact, *below]
    more = paragraph(_("The worst units are shown. The list goes on overleaf."), CELL.bold())
    first, rest = compact.split(styles.WIDTH, room - more.height - 4)
    overleaf = [PageBreak(), paragraph(_("All units, continued"), HEADING), space(6), rest]
    return [*above, first, space(4), more, *below, *overleaf]


def _table(shares: Sequence[float], rows: Sequence[Sequence[Cell]], padding: float) -> Grid:
    titles = (
        _("Unit"),
        _("May it run?"),
        _("What must be done?"),
        _("Next inspection"),
        number_title(_("Page")),
    )
    return table(list(zip(titles, shares, strict=True)), rows, Look(padding=padding, ruled=True))


def _roomy_table(parts: Sequence[UnitPart]) -> Grid:
    rows: list[Sequence[Cell]] = []
    for part in parts:
        plan, duty = part.dossier.plan, part.dossier.plan.next_inspection
        name = Text(unit_name(part.dossier), CELL.bold(), 3)
        causes = Counter(cause.kind for cause in plan.causes)
        why = [Text(counted_cause(kind, causes[kind]), SMALL) for kind in CauseKind if causes[kind]]
        rows.append(
            (
                [name, Text(label(part.dossier.facts.turbine), CAPTION)],
                [badge(plan.status), *why],
                _named_work(part),
                [
                    Text(duty.due.isoformat(), CELL.bold()),
                    *overdue_mark(duty),
                    Text(duty_basis(duty), CAPTION, 7),
                ],
                PageReference(part.anchor),
            )
        )
    return _table((80, 72, 135, 160, 20), rows, padding=6)


def _named_work(part: UnitPart) -> list[Text]:
    plan = part.dossier.plan
    rank = {finding.now.id: index for index, finding in enumerate(part.findings)}

    def named(title: str, ids: list[str]) -> str:
        ids = sorted(ids, key=lambda name: rank.get(name, len(rank)))
        names = [shorten(name, 16) for name in ids[:_MOST_NAMES]]
        more = _("{count} more").format(count=len(ids) - len(names)) if ids[len(names) :] else ""
        return f"{title}: {joined([*names, more], ', ')}" if ids else ""

    def causing(*kinds: CauseKind) -> list[str]:
        return [cause.finding or "" for cause in plan.causes if cause.kind in kinds]

    alarm = named(_("Do not pressurise"), causing(CauseKind.CRITICAL))
    late = [label(duty.kind) for duty in plan.duties if duty.overdue and not duty.work]
    lines = [
        named(_("Assess"), causing(CauseKind.CANNOT_BE_ASSESSED, CauseKind.STALE)),
        *(
            named(label(work), [duty.finding or "" for duty in plan.duties if duty.work is work])
            for work in reversed(Verdict)
        ),
        f"{_('Overdue')}: {joined(dict.fromkeys(late), ', ')}" if late else "",
    ]
    if not alarm and not any(lines):
        return [Text(_("Nothing now"))]
    return [Text(alarm, CELL.bold().coloured(styles.RED)), *map(Text, lines)]


def _compact_table(parts: Sequence[UnitPart]) -> Grid:
    rows = [
        (
            Text(unit_name(part.dossier), CELL.bold(), 2),
            badge(part.dossier.plan.status),
            _counted_work(part.dossier.plan),
            _due(part.dossier.plan),
            PageReference(part.anchor),
        )
        for part in parts
    ]
    return _table((100, 54, 205, 92, 20), rows, padding=3)


def _counted_work(plan: Plan) -> Text:
    causes = Counter(cause.kind for cause in plan.causes)
    del causes[CauseKind.WORK_OPEN]
    work = Counter(duty.work for duty in plan.duties)
    counts = [counted_cause(kind, causes[kind]) for kind in CauseKind if causes[kind]]
    counts += [
        f"{label(verdict)}: {work[verdict]}" for verdict in reversed(Verdict) if work[verdict]
    ]
    style = CELL.bold().coloured(styles.RED) if causes[CauseKind.CRITICAL] else CELL
    return Text(joined(counts) or _("Nothing now"), style)


def _due(plan: Plan) -> Text:
    duty = plan.next_inspection
    pattern = {
        GovernedBy.STARTS: _("{date}, by starts"),
        GovernedBy.YEARS: _("{date}, by years"),
        GovernedBy.FINDING: _("{date}, by a finding"),
        GovernedBy.NO_RECORD: _("{date}, no record"),
    }[duty.governed_by]
    style = CELL.bold().coloured(styles.RED) if duty.overdue else CELL
    return Text(pattern.format(date=duty.due.isoformat()), style)
