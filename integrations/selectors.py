"""Reads for the pages and endpoints of calendars, work orders, exports, mail and webhooks."""

from django.db.models import QuerySet

from accounts.models import Actor, Organisation
from integrations.mail.recipients import people_of
from integrations.mail.sending import given_up
from integrations.models.mail import OutgoingEmail
from integrations.models.webhooks import Delivery, Webhook
from plants.models import Plant, Unit


def visible_units(
    actor: Actor, plant: Plant | int | None = None, unit: Unit | None = None
) -> QuerySet[Unit]:
    """The units that the actor may see, narrowed to a plant or a unit if one is given."""
    units = Unit.objects.visible_to(actor)
    if plant:
        units = units.filter(plant=plant)
    return units.filter(pk=unit.pk) if unit else units


def plant_named(plants: QuerySet[Plant], name: str) -> Plant | None:
    """The plant of that name, or None if there is none or there are several."""
    found = plants.filter(name=name)[:2]
    return found[0] if len(found) == 1 else None


def webhooks_with_last_attempt(organisation: Organisation) -> list[tuple[Webhook, Delivery | None]]:
    return [
        (webhook, webhook.deliveries.exclude(attempted_at=None).defer("body").first())
        for webhook in organisation.webhooks.live()
    ]


def deliveries_of_live_webhooks() -> QuerySet[Delivery]:
    return Delivery.objects.filter(webhook__voided_at=None)


def given_up_mail_of(organisation: Organisation) -> list[OutgoingEmail]:
    """The mail to the organisation's people that no server would take."""
    return list(given_up().filter(user__in=people_of(organisation.pk)).select_related("user"))
