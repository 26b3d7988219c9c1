"""How an attempt to send a mail or a delivery ends: sent, to be tried again, or given up."""

from datetime import timedelta
from typing import TypeVar

from django.db.models import QuerySet
from django.utils import timezone

from core import jobs
from integrations.models.mail import OutgoingEmail
from integrations.models.notifications import Outgoing
from integrations.models.webhooks import Delivery

M = TypeVar("M", bound=Outgoing)
State = Outgoing.State

#: The pause after each failure in turn: nine attempts in about three days.
BACK_OFF = tuple(timedelta(minutes=each) for each in (1, 5, 30, 120, 360, 720, 1440, 1440))
KEPT_FOR = timedelta(days=90)


def succeed(claimed: QuerySet[M], outcome: str = "") -> None:
    jobs.release(claimed, state=State.SENT, outcome=outcome)


def give_up(rows: QuerySet[M], outcome: str) -> None:
    jobs.release(jobs.unfinished(rows), state=State.GIVEN_UP, outcome=outcome)


def fail(claimed: QuerySet[M], outcome: str, at_least: timedelta = timedelta()) -> None:
    give_up(claimed.filter(attempts__gt=len(BACK_OFF)), outcome)
    for attempts in set(claimed.values_list("attempts", flat=True)):
        pause = max(BACK_OFF[attempts - 1], at_least)
        failed = claimed.filter(attempts=attempts)
        jobs.release(failed, next_attempt_at=timezone.now() + pause, outcome=outcome)


def forget_old() -> None:
    for rows in (OutgoingEmail.objects.all(), Delivery.objects.all()):
        rows.filter(created_at__lt=timezone.now() - KEPT_FOR).exclude(state=State.WAITING).delete()
