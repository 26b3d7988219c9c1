"""Which decisions a finding is offered, what each would do, and why another is not allowed."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.utils.text import get_text_list
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assessments.models import Assessment, Current
from assessments.selectors.findings import FindingSummary
from assessments.services import OLD_RECORD, RIGHT_TO, open_decisions
from fracture.schedule import CauseKind, DecisionKind
from fracture.vocabulary import GROWTH_NOTES, SCOPE_NOTES, Note, Verdict
from inspections.progress import progress_of
from presentation.explain import label
from presentation.explain.numbers import count

ACTIONS = {
    DecisionKind.LEAVE: gettext_lazy("Leave it in place"),
    DecisionKind.CLOSE: gettext_lazy("Close the review"),
    DecisionKind.HISTORY: gettext_lazy("Close as an old record"),
}
_WHO_MAY = {
    DecisionKind.LEAVE: gettext_lazy("A planner or an engineer may leave it in place."),
    DecisionKind.CLOSE: gettext_lazy("An engineer may close the review."),
    DecisionKind.HISTORY: gettext_lazy("An engineer may close it as an old record."),
}


@dataclass(frozen=True, slots=True)
class Offer:
    kind: DecisionKind
    action: str
    #: A whole sentence. Empty if the person may take it now.
    why_not: str


def offers(summary: FindingSummary, may: Mapping[str, bool], *, decided: bool) -> list[Offer]:
    """Those that apply, and those whose absence needs explaining. `decided`: one is in force."""
    if summary.current is None or summary.finding.location.failure:
        return []
    status = summary.status
    old = summary.clock.as_of - summary.current.measurement.inspected > OLD_RECORD
    allowed: frozenset[DecisionKind] = frozenset()
    if status.work or summary.put_off_until:
        allowed = open_decisions(summary.finding)
    elif status.age and old and not decided:
        allowed = open_decisions(summary.finding) & {DecisionKind.HISTORY}
    missed = {
        DecisionKind.LEAVE: status.cause is CauseKind.ALLOWANCE_SPENT
        or (status.work and (status.age or status.work is not Verdict.REVIEW)),
        DecisionKind.CLOSE: status.work is Verdict.REVIEW
        or (status.work and summary.closed_nothing),
    }
    return [
        Offer(
            kind, str(action), not_theirs(kind, may) if kind in allowed else why_not(kind, summary)
        )
        for kind, action in ACTIONS.items()
        if kind in allowed or missed.get(kind)
    ]


def not_theirs(kind: DecisionKind, may: Mapping[str, bool]) -> str:
    return "" if may[RIGHT_TO[kind].name.lower()] else str(_WHO_MAY[kind])


def why_not(kind: DecisionKind, summary: FindingSummary) -> str:
    """Words for a decision that the method does not allow."""
    if summary.current is None or summary.assessment is None:
        return _("Nothing can be decided, because the finding has no assessment.")
    if kind is DecisionKind.LEAVE:
        return _why_not_stay(summary, summary.assessment)
    return _why_not_close(kind, summary, summary.current)


def effect(kind: DecisionKind, summary: FindingSummary) -> str:
    """What taking the decision would do to this finding."""
    if kind is DecisionKind.LEAVE:
        return _(
            "The work is put off until the next measurement, and the unit runs on that condition. "
            "The allowance counts from the day of sizing. Once it is spent, the unit is held."
        )
    if _is_doubted_test(summary):
        return _(
            "You find that the repair took in the whole crack. It then counts as a clean test: "
            "the crack is gone, even a critical one, and the earlier work is closed. With an "
            "expiry, the work is only put off and the crack still counts."
        )
    if _was_not_found(summary):
        return _(
            "You find that the crack is not there. It then counts as gone, and no longer ages or "
            "joins its neighbours. With an expiry, the review is only put off."
        )
    if kind is DecisionKind.HISTORY:
        return _(
            "Only for a flaw that was dealt with before these records began. It closes any work "
            "without a re-test. A surface crack in an NDT zone counts as gone once a later "
            "inspection of the unit is complete. Any other crack goes on ageing, and holds the "
            "unit when its life is spent."
        )
    if summary.crack is None:
        return _("The verdict stays as it is. The review opens again if the result becomes worse.")
    if Note.SHORT_LIFE in summary.crack.result.notes:
        return _(
            "The crack stays, with half its life from the day of sizing as its allowance. Once "
            "that is spent, the unit is held. The review opens again if the result becomes worse."
        )
    return _(
        "The crack stays and goes on ageing: it is to be measured again after half its life. The "
        "review opens again if the result becomes worse."
    )


def attachment_help(kind: DecisionKind, summary: FindingSummary) -> str:
    if kind is DecisionKind.LEAVE or not summary.critical_if_brittle:
        return _("A PDF or a picture.")
    if _is_doubted_test(summary) or _was_not_found(summary):
        return _("A PDF or a picture. Needed with an expiry, as the crack is critical if brittle.")
    return _(
        "Needed, as the crack is critical if brittle: the certificate, test or calculation that "
        "shows why it may stay. A PDF or a picture."
    )


def _is_doubted_test(summary: FindingSummary) -> bool:
    return bool(summary.closing_faults) and Note.METHOD_UNSUITABLE not in summary.closing_faults


def _was_not_found(summary: FindingSummary) -> bool:
    report = summary.finding.missing.live().last()
    return bool(report and summary.current and report.follows(summary.current.measurement))


def _why_not_stay(summary: FindingSummary, latest: Assessment) -> str:
    status, result = summary.status, latest.result
    if summary.critical:
        return _("May not stay, because it is critical.")
    if progress_of(summary.finding).untested_weld:
        return _("May not stay, because its weld is waiting for a re-test.")
    if summary.closed_nothing:
        return _("May not stay, because its repair was no clean test.")
    if summary.is_repair:
        return _("May not stay, because only a crack can be left in place, and this is a repair.")
    if _was_not_found(summary):
        return _("May not stay, because it could not be found, and so has no present size.")
    spent = status.cause is CauseKind.ALLOWANCE_SPENT
    allowance = summary.current.leave_starts if spent and summary.current else None
    allowance = result.leave_in_place_starts if allowance is None else allowance
    if status.age and allowance and status.age.starts_since_sized >= allowance:
        return _(
            "May not stay, because its allowance of %(allowance)s starts is spent: %(made)s have "
            "been made since it was sized on %(day)s. Size it again, or repair it."
        ) % {
            "allowance": count(allowance),
            "made": count(status.age.starts_since_sized),
            "day": status.age.sized_on,
        }
    if allowance == 0:
        return _("May not stay, because it has no life to spare.")
    if not (status.work or summary.put_off_until):
        return _("There is nothing to put off, because the finding has no open work.")
    return _fault_of_result(latest)


def _fault_of_result(latest: Assessment) -> str:
    result, carried = latest.result, latest.flaw.carried
    if Note.IN_CAVITY in result.notes:
        return _("May not stay, because it lies in a cavity, or may do.")
    if outside := [label(note) for note in result.notes if note in SCOPE_NOTES]:
        names = get_text_list([f"“{name}”" for name in outside], _("and"))
        return _("May not stay, because it lies outside what the method covers: %s.") % names
    if Note.RECURRING in result.notes:
        return _("May not stay, because it has come back after a repair.")
    if GROWTH_NOTES.intersection(result.notes):
        return _("May not stay, because it has grown faster than the model.")
    if carried and carried.join and carried.join.outgrown:
        return _("May not stay, because it joins a crack that came back or outgrew the model.")
    if result.verdict is Verdict.REVIEW:
        return _("May not stay, because an engineer has yet to review it.")
    if not result.verdict.is_work:
        return _("May not stay, because the work that an earlier result opened is still open.")
    if result.sized_on is None:
        return _("May not stay, because it is no crack, and so has no life to count on.")
    if result.merged_with:
        return _("May not stay, because its depth, or a neighbour's, is not measured by UT or ET.")
    return _("May not stay, because its depth is not measured by UT or ET.")


def _why_not_close(kind: DecisionKind, summary: FindingSummary, current: Current) -> str:
    if Note.METHOD_UNSUITABLE in summary.closing_faults and summary.closed_nothing:
        return _(
            "May not be closed, because the repair was tested by a method that cannot see a small "
            "crack. Test it again."
        )
    if summary.critical and not _is_doubted_test(summary):
        return _("May not be closed, because it is critical. Only a repair closes it.")
    recent = summary.clock.as_of - current.measurement.inspected <= OLD_RECORD
    if kind is DecisionKind.HISTORY and recent:
        return _("May not be closed as an old record, because it was measured in the last year.")
    if summary.status.work or summary.put_off_until:
        return _("May not be closed, because grinding and welding end only with a clean re-test.")
    return _("There is nothing to close, because the finding has no open work.")
