"""Reads of accounts, their roles and their credentials."""

from django.db.models import QuerySet
from django.utils import timezone
from knox.models import AuthToken

from accounts.models import (
    Actor,
    Identity,
    Invitation,
    Membership,
    Organisation,
    SecondFactor,
    StoredFile,
    User,
)
from accounts.roles import Right


def active_users() -> QuerySet[User]:
    return User.objects.filter(is_active=True)


def active_user(pk: int) -> User | None:
    return active_users().filter(pk=pk).first()


def usernames(users: QuerySet[User]) -> list[str]:
    return list(users.values_list("username", flat=True))


def may_as_member(actor: Actor, right: Right, organisation_id: int) -> bool:
    """Whether the actor holds the right at all of the organisation's plants."""
    return Organisation.objects.visible_to(actor, right).filter(pk=organisation_id).exists()


def memberships_of(user: User) -> QuerySet[Membership]:
    return Membership.objects.held_by(user).select_related("organisation")


def memberships_in(organisation: Organisation) -> QuerySet[Membership]:
    memberships = Membership.objects.live().filter(organisation=organisation)
    return memberships.select_related("user").order_by("user__last_name", "user__username", "role")


def waiting_invitations(organisation: Organisation) -> QuerySet[Invitation]:
    return Invitation.objects.waiting().filter(organisation=organisation)


def unexpired_tokens(user: User) -> QuerySet[AuthToken]:
    tokens: QuerySet[AuthToken] = AuthToken.objects.filter(user=user, expiry__gt=timezone.now())
    return tokens.order_by("created")


def second_factor_of(user: User) -> SecondFactor | None:
    return SecondFactor.objects.filter(user=user).first()


def identity_at(issuer: str, user: User) -> Identity | None:
    return Identity.objects.filter(user=user, issuer=issuer).first()


def stored_file(pk: int) -> StoredFile | None:
    return StoredFile.objects.filter(pk=pk).first()
