from typing import Any, Self, TypeAlias

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models.base import LIVE, NAME_LENGTH, Place, Record, RecordQuerySet
from accounts.roles import ROLES_WITH, Operator, Right, Role


class User(AbstractUser):
    """A superuser runs the installation and may add organisations. Only roles open a plant."""

    #: An administrator chose the password, so the account may accept no invitation yet.
    password_is_shared = models.BooleanField(db_default=False, default=False)

    def __str__(self) -> str:
        return self.get_full_name() or self.username


Actor: TypeAlias = User | Operator


def signature(actor: Actor) -> dict[str, Any]:
    """The fields of a `Signed` row."""
    return {"actor": None if isinstance(actor, Operator) else actor, "actor_name": str(actor)}


class OrganisationQuerySet(RecordQuerySet["Organisation"]):
    def visible_to(self, actor: Actor, right: Right = Right.VIEW) -> Self:
        """Those in which the actor holds the right as a member, and so at every plant."""
        if isinstance(actor, Operator):
            return self.all()
        memberships = Membership.objects.held_by(actor).filter(role__in=ROLES_WITH[right])
        return self.filter(pk__in=memberships.values("organisation"))


class Organisation(Record):
    """An owner of plants."""

    name = models.CharField(_("name"), max_length=NAME_LENGTH)

    #: An edit is waiting to be assessed. Kept here, every write reads it with its lock for free.
    has_unsettled_edits = models.BooleanField(db_default=False, default=False, editable=False)

    objects = OrganisationQuerySet.as_manager()

    class Meta:
        ordering = ["name", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["name"],
                condition=LIVE,
                name="one_organisation_a_name",
                violation_error_message=_("An organisation of that name exists already."),
            )
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def place(self) -> Place:
        return Place(self.pk)


class MembershipQuerySet(RecordQuerySet["Membership"]):
    def held_by(self, user: User) -> Self:
        """Those that are in force."""
        return self.filter(LIVE, user=user.pk, user__is_active=True)

    def visible_to(self, actor: Actor) -> Self:
        if isinstance(actor, Operator):
            return self.all()
        administered = Organisation.objects.visible_to(actor, Right.ADMINISTER)
        return self.filter(models.Q(user=actor.pk) | models.Q(organisation__in=administered))


class Membership(Record):
    """A role at all of an organisation's plants. A person may hold several."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="memberships")
    user = models.ForeignKey(User, models.PROTECT, related_name="memberships")
    role = models.CharField(_("role"), max_length=32, choices=Role.choices)

    objects = MembershipQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["organisation", "user", "role"],
                condition=LIVE,
                name="one_membership_a_role",
                violation_error_message=_("That person holds that role already."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.user} ({self.role})"

    @property
    def place(self) -> Place:
        return Place(self.organisation_id)
