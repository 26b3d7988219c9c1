"""A finding's decisions, each with whether it still holds."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assessments.finding_histories import assess_histories
from assessments.models import Decision
from assessments.selectors.findings import FindingSummary
from fracture import schedule
from fracture.schedule import CauseKind, DecisionKind
from fracture.schedule.work import decisions_held
from inspections.models import Finding
from stayring.web.assessments.findings.choices import not_theirs

_TAKEN = {
    DecisionKind.LEAVE: gettext_lazy("Left in place"),
    DecisionKind.CLOSE: gettext_lazy("Review closed"),
    DecisionKind.HISTORY: gettext_lazy("Closed as an old record"),
}


@dataclass(frozen=True, slots=True)
class DecisionRow:
    decision: Decision
    title: str
    #: Why it does not govern the finding today. Empty if it does.
    ended: str
    may_withdraw: bool


def decision_rows(summary: FindingSummary, may: Mapping[str, bool]) -> list[DecisionRow]:
    """The latest first."""
    finding = summary.finding
    decisions = Decision.objects.filter(finding=finding).select_related("assessment", "attachment")
    last = {decision.assessment.measurement_id: decision for decision in decisions}
    held = _held(finding) if last else []
    rows = []
    for decision in reversed(decisions):
        kind, replaced = DecisionKind(decision.kind), decision not in last.values()
        settled = replaced or decision.withdrawn or finding.voided_at
        ended = _ended(decision, summary, held, replaced=replaced)
        may_withdraw = not (settled or not_theirs(kind, may))
        rows.append(DecisionRow(decision, str(_TAKEN[kind]), ended, may_withdraw))
    return rows


def _held(finding: Finding) -> list[schedule.Decision | None]:
    """The decisions that the method honours, with the records as they now are."""
    histories = [] if finding.location.failure else assess_histories([finding.location])
    seen = next((each.observations for each in histories if each.finding == finding), [])
    return [each.decision for each, holds in zip(seen, decisions_held(seen), strict=True) if holds]


def _ended(
    decision: Decision,
    summary: FindingSummary,
    held: list[schedule.Decision | None],
    *,
    replaced: bool,
) -> str:
    if decision.withdrawn:
        return _("Withdrawn")
    if replaced:
        return _("Replaced")
    if decision.expires and decision.expires < summary.clock.as_of:
        return _("Expired")
    if summary.current is None or decision.as_fact() not in held:
        return _("No longer holds")
    if decision.assessment.measurement_id != summary.current.measurement_id:
        only_put_off = decision.expires or decision.kind == DecisionKind.LEAVE
        return _("Ended by a later record") if only_put_off else _("On an earlier record")
    if summary.status.work:
        return _("Ended by a later record")
    spent = summary.status.cause is CauseKind.ALLOWANCE_SPENT
    # An old record still stands: the next complete inspection may yet end its crack.
    stands = not spent or decision.kind == DecisionKind.HISTORY
    return "" if stands else _("No longer holds: the allowance is spent")
