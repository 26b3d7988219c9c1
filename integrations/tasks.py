"""Sends mail and webhooks in the background, so that no write ever waits for a server."""

from celery import shared_task
from django.utils import timezone

from core import jobs
from integrations import outbox
from integrations.dispatch import dispatch
from integrations.mail import sending
from integrations.models.mail import OutgoingEmail
from integrations.notifications import reminders
from integrations.webhooks import deliveries


@shared_task
def sweep() -> None:
    deliveries.stop_orphans()
    dispatch()
    if jobs.ready(OutgoingEmail.objects.all()).exists():
        send_letters.delay()
    for webhook_id in list(deliveries.with_work().values_list("pk", flat=True)):
        send_deliveries.delay(webhook_id)


@shared_task
def send_letters() -> None:
    sending.send_waiting()


@shared_task
def send_deliveries(webhook_id: int) -> None:
    deliveries.send_waiting(webhook_id)


@shared_task
def look_ahead() -> None:
    reminders.look_ahead(timezone.localdate())
    outbox.forget_old()
