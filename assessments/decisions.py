"""Leaving a crack in place, and closing a review."""

from collections.abc import Iterator
from datetime import date

from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import audit
from accounts.errors import ConflictError
from accounts.models import Actor
from accounts.models.people import signature
from accounts.roles import Right
from accounts.writing import reload, require_reason
from assessments.assessing import assess_locations
from assessments.models import Assessment, Current, Decision
from assessments.snapshot import assess_histories
from fracture.schedule import DecisionKind, allowed_decisions
from inspections.models import Finding
from plants.access import writing_at
from plants.models import Location
from plants.staleness import outdate
from tabular.faults import Fault, InputError

RIGHT_TO = {
    DecisionKind.LEAVE: Right.PLAN,
    DecisionKind.CLOSE: Right.DECIDE,
    DecisionKind.HISTORY: Right.DECIDE,
}


def decide(
    *,
    actor: Actor,
    assessment: Assessment,
    kind: DecisionKind,
    reason: str,
    expires: date | None = None,
) -> Decision:
    """Decide on the assessment that the person saw, which must still be the finding's latest."""
    finding = assessment.measurement.finding
    with writing_at(actor, RIGHT_TO[kind], finding.place):
        reload(finding)
        require_reason(reason)
        assess_locations([finding.location_id])
        if not Current.objects.filter(finding=finding, assessment=assessment).exists():
            raise ConflictError(_("The finding has been assessed again. Look at it once more."))
        if faults := list(_faults(finding, kind, expires)):
            raise InputError(faults)
        decision = Decision.objects.create(
            finding=finding,
            assessment=assessment,
            kind=kind,
            reason=reason,
            expires=expires,
            **signature(actor),
        )
        changes = {"kind": (None, kind), "expires": (None, expires)}
        audit.append([audit.event(actor, "taken", decision, finding.place, changes, reason)])
        outdate(Location.objects.filter(pk=finding.location_id))
    return decision


def open_decisions(finding: Finding) -> frozenset[DecisionKind]:
    """The decisions that the method allows on the finding now."""
    for history in assess_histories([finding.location]):
        if history.finding == finding:
            return allowed_decisions(history.observations())
    return frozenset()


def _faults(finding: Finding, kind: DecisionKind, expires: date | None) -> Iterator[Fault]:
    if kind not in open_decisions(finding):
        if kind is DecisionKind.LEAVE:
            problem = _("This crack may not be left in place.")
            remedy = _("That needs open work, a depth measured by UT or ET, and life to spare.")
        else:
            problem = _("The finding has no open work that a decision can close.")
            remedy = _("Grinding and welding are closed by a clean re-test.")
        yield Fault(problem=problem, remedy=remedy, column="kind", value=kind)
    if expires and expires < timezone.localdate():
        yield Fault(
            problem=_("That day has passed."),
            remedy=_("Give a later one."),
            column="expires",
            value=str(expires),
        )
