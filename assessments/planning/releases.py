"""Releasing a unit to run."""

from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import audit
from accounts.models import Actor
from accounts.models.people import signature
from accounts.roles import Right
from accounts.writing import reload, require_reason
from assessments.models import Release
from assessments.planning.plans import plan_of
from casefile.codec import fingerprint, to_plain
from core.errors import ConflictError, refusal
from fracture.schedule import Plan
from fracture.vocabulary import Status
from plants.access import writing_at
from plants.models import Unit


def causes_mark(plan: Plan) -> str:
    """Changes whenever the causes do, even if the status stays the same."""
    return fingerprint(plan.causes)


def release_unit(
    *, actor: Actor, unit: Unit, status: Status, reason: str = "", causes_seen: str | None = None
) -> Release:
    """`status` is the one that the person saw, and `causes_seen` its `causes_mark`."""
    with writing_at(actor, Right.PLAN, unit.place):
        reload(unit)
        plan = plan_of(unit, timezone.localdate()).plan
        if plan.status != status or causes_seen not in (None, causes_mark(plan)):
            raise ConflictError(_("The unit's status has changed. Look at it once more."))
        if plan.status is Status.HOLD:
            raise refusal(_("A unit on hold cannot be released."), _("Deal with each cause first."))
        if reason or plan.status is Status.CONDITIONAL:
            require_reason(reason)
        release = Release.objects.create(
            unit=unit,
            status=plan.status,
            causes=[to_plain(cause) for cause in plan.causes],
            reason=reason,
            **signature(actor),
        )
        changes = {"status": (None, plan.status)}
        audit.append([audit.event(actor, "recorded", release, unit.place, changes, reason)])
    return release
