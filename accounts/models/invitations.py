import hashlib
from typing import Self

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models.people import Actor, Organisation, User
from accounts.roles import Right, Role
from core.models import AccessScope, Record, RecordQuerySet


def digest_of(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


class InvitationQuerySet(RecordQuerySet["Invitation"]):
    def visible_to(self, actor: Actor) -> Self:
        administered = Organisation.objects.visible_to(actor, Right.ADMINISTER)
        return self.filter(organisation__in=administered)

    def waiting(self) -> Self:
        return self.live().filter(accepted_by=None)


class Invitation(Record):
    """A role offered to whoever holds a link: as a member, or at some plants until a day."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="invitations")
    email = models.EmailField(_("email address"))
    role = models.CharField(_("role"), max_length=32, choices=Role.choices)
    # These are plain ids, because plants belong to the app above. An empty list offers a
    # membership.
    plant_ids = models.JSONField(default=list, editable=False)
    access_until = models.DateField(_("until"), null=True, blank=True)
    invited_by = models.ForeignKey(User, models.PROTECT, editable=False, related_name="+")
    digest = models.CharField(max_length=64, unique=True, editable=False)
    link_expires_at = models.DateTimeField(editable=False)
    accepted_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")

    objects = InvitationQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.email} ({self.role})"

    @property
    def place(self) -> AccessScope:
        return AccessScope(self.organisation_id)

    @property
    def has_lapsed(self) -> bool:
        """Whether it has expired, or its sender may no longer give access."""
        administered = Organisation.objects.visible_to(self.invited_by, Right.ADMINISTER)
        return self.has_expired or not administered.filter(pk=self.organisation_id).exists()

    @property
    def has_expired(self) -> bool:
        is_over = self.access_until is not None and self.access_until < timezone.localdate()
        return is_over or self.link_expires_at <= timezone.now()
