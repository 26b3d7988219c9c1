"""Who may import, and who may read an imported file."""

from django.db.models import Q, QuerySet
from django.utils import timezone

from accounts.models import Membership, Organisation, User
from accounts.roles import Right
from imports.models import Import
from plants.models import Grant, Plant

IMPORTING_RIGHTS = (Right.INSPECT, Right.PLAN)


def owners_open_to(user: User) -> QuerySet[Organisation]:
    """Return the owners for whom the person may import something. The import checks each row."""
    somewhere = Q()
    for right in IMPORTING_RIGHTS:
        plants = Plant.objects.live().visible_to(user, right)
        somewhere |= Q(pk__in=Organisation.objects.visible_to(user, right))
        somewhere |= Q(pk__in=plants.values("organisation"))
    return Organisation.objects.live().filter(somewhere)


def may_read_file(user: User, record: Import) -> bool:
    """Whether the person may see every plant that an imported file could speak of.

    A member may. Its sender may while all that was open to them on that day still is.
    """
    owner, sent = record.organisation_id, record.created_at
    if Organisation.objects.visible_to(user).filter(pk=owner).exists():
        return True
    if record.actor_id != user.pk:
        return False
    held = Q(user=user, created_at__lte=sent) & (Q(voided_at=None) | Q(voided_at__gte=sent))
    open_then = Plant.objects.filter(organisation=owner)
    if not Membership.objects.filter(held, organisation=owner).exists():
        grants = Grant.objects.filter(held, expires__gte=timezone.localdate(sent))
        open_then = open_then.filter(pk__in=grants.values("plant"))
    return not open_then.exclude(pk__in=Plant.objects.visible_to(user)).exists()
