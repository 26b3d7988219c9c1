"""Invitations, which is how a person comes to serve one owner or several."""

import secrets
from collections.abc import Collection, Iterator
from datetime import date, timedelta

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import audit
from accounts.errors import refusal
from accounts.lockout import forget_failures
from accounts.models import Actor, Invitation, Organisation, User
from accounts.models.invitations import digest_of
from accounts.passwords import account_faults
from accounts.roles import Operator, Right, Role
from accounts.services import add_member
from accounts.writing import (
    assign,
    reload,
    save_changes,
    save_new,
    save_void,
    writing,
    writing_as_member,
)
from plants.access import users_visible_to
from plants.models import Plant
from plants.services.plants import grant_access
from tabular.faults import Fault, InputError

LINK_LIFETIME = timedelta(days=7)


def invite(
    *,
    actor: User,
    organisation: Organisation,
    email: str,
    role: str,
    plants: Collection[Plant] = (),
    access_until: date | None = None,
) -> tuple[Invitation, str]:
    """The invitation and its link's secret, which is not stored. It replaces one just like it."""
    secret = secrets.token_urlsafe(32)
    offer = {
        "organisation": organisation,
        "email": email,
        "role": role,
        "plant_ids": sorted({plant.pk for plant in plants}),
    }
    invitation = Invitation(
        **offer,
        access_until=access_until,
        invited_by=actor,
        digest=digest_of(secret),
        link_expires_at=timezone.now() + LINK_LIFETIME,
    )
    with writing_as_member(actor, Right.ADMINISTER, organisation.pk):
        save_new(invitation, actor=actor, faults=list(_offer_faults(invitation)))
        for earlier in Invitation.objects.waiting().filter(**offer).exclude(pk=invitation.pk):
            save_void(earlier, actor=actor, reason=_("A new invitation replaced it."))
    return invitation, secret


def revoke_invitation(*, actor: Actor, invitation: Invitation, reason: str) -> None:
    with writing_as_member(actor, Right.ADMINISTER, invitation.organisation_id):
        reload(invitation)
        if invitation.accepted_by_id:
            raise refusal(_("It has been accepted."), _("Revoke the person's access instead."))
        save_void(invitation, actor=actor, reason=reason)


def open_invitation(secret: str) -> Invitation:
    invitation = Invitation.objects.waiting().filter(digest=digest_of(secret)).first()
    if invitation is None or invitation.has_lapsed:
        raise refusal(
            _("This invitation has been used, has expired or was revoked."),
            _("Ask an administrator for a new one."),
        )
    return invitation


def plants_of(invitation: Invitation) -> QuerySet[Plant]:
    return Plant.objects.live().filter(
        organisation=invitation.organisation_id, pk__in=invitation.plant_ids
    )


def accept_invitation(*, actor: User, secret: str) -> Invitation:
    if actor.password_is_shared:
        raise refusal(
            _("An administrator chose your password, and could use this access too."),
            _("Change it on your account page, then open this link again."),
        )
    with writing(open_invitation(secret).organisation_id):
        # Again, under the lock: of two people with one link, the second is refused.
        invitation = open_invitation(secret)
        _give_access(invitation, actor)
        changes = assign(invitation, {"accepted_by": actor}, ["accepted_by"])
        save_changes(invitation, changes, actor=actor)
    return invitation


@transaction.atomic
def sign_up(*, secret: str, password: str, **details: str) -> User:
    """Accept with a new account, whose `username`, `email` and names the invitee chooses."""
    place = open_invitation(secret).place
    user = User(**details)
    user.set_password(password)
    with writing(place.organisation_id):
        if faults := account_faults(user, password):
            raise InputError(faults)
        user.save()
        audit.append([audit.event(user, "created", user, place)])
        accept_invitation(actor=user, secret=secret)
    return user


def unlock(*, actor: Actor, user: User) -> None:
    """End a lock-out, of a person whom the actor administers."""
    if not isinstance(actor, Operator) and not (
        Organisation.objects.visible_to(actor, Right.ADMINISTER).exists()
        and users_visible_to(actor).filter(pk=user.pk).exists()
    ):
        raise PermissionDenied(_("Only an administrator can unlock an account."))
    forget_failures(user)


def _give_access(invitation: Invitation, user: User) -> None:
    sender, role, owner = invitation.invited_by, invitation.role, invitation.organisation
    if invitation.access_until:
        for plant in plants_of(invitation):
            grant_access(
                actor=sender, plant=plant, user=user, role=role, expires=invitation.access_until
            )
    elif not owner.memberships.filter(user=user, role=role, voided_at=None).exists():
        add_member(actor=sender, organisation=owner, user=user, role=role)


def _offer_faults(invitation: Invitation) -> Iterator[Fault]:
    until, plant_ids = invitation.access_until, invitation.plant_ids
    if plants_of(invitation).count() != len(plant_ids):
        yield Fault(problem=_("Choose among this organisation's plants."), column="plants")
    if until and not plant_ids:
        yield Fault(problem=_("Access until a day needs its plants."), column="plants")
    if plant_ids and not until:
        yield Fault(problem=_("Access to named plants needs a last day."), column="access_until")
    if until and until < timezone.localdate():
        yield Fault(problem=_("That day has passed."), column="access_until")
    if plant_ids and invitation.role == Role.ADMINISTRATOR:
        problem = _("An administrator must be a member of the organisation.")
        yield Fault(problem=problem, column="role")
