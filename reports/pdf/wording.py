"""Numbers, names and badges as the report prints them."""

from collections.abc import Iterable

from casefile.dossier import Dossier, Entry
from casefile.explain import label
from casefile.explain.numbers import against, count, down, plain, up
from casefile.translation import gettext as _
from fracture.result import Result
from fracture.schedule.plan import CauseKind, Duty
from fracture.vocabulary import Note, State, Status, Verdict
from reports.pdf.content import Badge, Text
from reports.pdf.parts import Finding
from reports.pdf.styles import AMBER, BLUE, GREEN, INK, PALE_AMBER, RED, SMALL, WHITE, Style
from reports.pdf.text import shorten

NOTHING = "–"

_MARK = SMALL.bold().coloured(RED)
_COLOURS = {
    Verdict.ACCEPT: (GREEN, WHITE),
    Verdict.FOLLOW_UP: (BLUE, WHITE),
    Verdict.REVIEW: (AMBER, PALE_AMBER),
    Verdict.GRIND: (AMBER, AMBER),
    Verdict.WELD_REPAIR: (RED, RED),
    Status.CLEAR: (GREEN, WHITE),
    Status.CONDITIONAL: (AMBER, PALE_AMBER),
    Status.HOLD: (RED, RED),
}


def badge(member: Verdict | Status, style: Style = SMALL) -> Badge:
    return Badge(label(member), *_COLOURS[member], style)


def warning_badge(text: str, style: Style = SMALL) -> Badge:
    return Badge(text, INK, INK, style)


def standing_mark(finding: Finding) -> Text:
    """What a verdict alone does not tell."""
    if finding.critical:
        return Text(_("Critical"), _MARK)
    if finding.left_in_place:
        return Text(_("Left in place"), SMALL.bold())
    return Text("")


def overdue_mark(duty: Duty) -> Text:
    return Text(_("Overdue") if duty.overdue else "", _MARK)


def counted_cause(kind: CauseKind, count: int) -> str:
    return {
        CauseKind.CRITICAL: _("{count} critical"),
        CauseKind.WORK_OPEN: _("{count} with work open"),
        CauseKind.CANNOT_BE_ASSESSED: _("{count} not assessed"),
        CauseKind.STALE: _("{count} stale"),
        CauseKind.LEFT_IN_PLACE: _("{count} left in place"),
        CauseKind.OVERDUE: _("{count} overdue"),
    }[kind].format(count=count)


def mm(digits: str) -> str:
    return f"{digits}\u00a0mm"


def limit_mm(value: float | None) -> str:
    """Rounded down, as in the reasons."""
    return NOTHING if value is None else mm(down(value))


def size_mm(value: float) -> str:
    """Rounded up, as in the reasons."""
    return mm(up(value))


def flaw_depth_mm(result: Result) -> float | None:
    """A crack's depth as assessed, or the given depth of a cavity, weld or rounded flaw."""
    return result.given_depth_mm if result.depth_mm is None else result.depth_mm


def size(result: Result) -> str:
    """Length × depth, in mm."""
    return " × ".join(
        up(side) for side in (result.length_mm, flaw_depth_mm(result)) if side is not None
    )


def measured_size(length_mm: float, depth_mm: float | None) -> str:
    """Length × depth as the inspector stated them."""
    return " × ".join(plain(side) for side in (length_mm, depth_mm) if side is not None)


def grind_out(result: Result) -> tuple[str, str]:
    """The longest and deepest grind-out, with the decimals that tell them from the flaw's size."""
    return (
        against(result.length_mm, result.max_grind_length_mm)[1],
        against(flaw_depth_mm(result) or 0, result.max_grind_depth_mm)[1],
    )


def remaining_starts(result: Result) -> str:
    if result.remaining_cycles is not None:
        return count(result.remaining_cycles)
    return _("No growth") if Note.NO_GROWTH in result.notes else NOTHING


def joined(parts: Iterable[str], separator: str = " · ") -> str:
    return separator.join(part for part in parts if part)


def unit_name(dossier: Dossier, length: int = 40) -> str:
    plant, unit = shorten(dossier.plant, length), shorten(dossier.unit, length)
    if unit.isdigit():
        unit = _("Unit {number}").format(number=unit)
    return joined((plant, unit), ", ") or _("Unnamed unit")


def what_was_found(entry: Entry) -> str:
    """Such as "Undercut · As found", so far as it was stated."""
    kind, state = (label(each) if each else "" for each in (entry.flaw.kind, entry.flaw.state))
    if entry.after_grinding and entry.flaw.state is State.FOUND:
        state = _("Ground, still indicating")
    return joined((kind, state))


def method_versions(dossiers: Iterable[Dossier]) -> str:
    return ", ".join(sorted({dossier.method_version for dossier in dossiers}))
