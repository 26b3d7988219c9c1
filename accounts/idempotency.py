"""Makes a write happen once, however often its request arrives."""

from collections.abc import Callable
from contextlib import ExitStack
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone

from accounts.models import Receipt, User

KEPT_FOR = timedelta(days=30)


class _AnsweredError(Exception):
    """An earlier request with this key has made the write."""


@dataclass(slots=True)
class _Claim:
    user: User
    key: str
    #: This stack ends the receipt's transaction.
    ending: ExitStack
    afterwards: list[Callable[[], None]] = field(default_factory=list)
    receipt: Receipt | None = None
    is_first: bool = True

    def take(self) -> Receipt:
        if self.receipt is None:
            self.ending.enter_context(transaction.atomic())
            # A concurrent duplicate waits here, on the unique key, until the first has ended.
            self.receipt, self.is_first = Receipt.objects.get_or_create(
                user=self.user, key=self.key
            )
        if not self.is_first:
            raise _AnsweredError(self.receipt.answer)
        return self.receipt


_claim: ContextVar[_Claim | None] = ContextVar("claim", default=None)


def once(user: User, key: str, write: Callable[[], Any], *, deferred: bool = False) -> Any:
    """Call `write` once for this key, and return the same JSON result on every later call.

    If `write` returns None, the key stays unused. Its changes are still committed, because a
    refused request may have counted a wrong password.

    The receipt's transaction holds SQLite's write lock. So a `write` that reads for long is
    `deferred`, and starts that transaction itself with `claim_receipt`.
    """
    with ExitStack() as ending:
        claim = _Claim(user, key, ending)
        token = _claim.set(claim)
        try:
            if not deferred or Receipt.objects.filter(user=user, key=key).exists():
                claim.take()
            try:
                answer = write()
            finally:
                # A duplicate that was refused, or found nothing left to do, gets the first answer.
                receipt = claim.take()
        except _AnsweredError as first:
            return first.args[0]
        finally:
            _claim.reset(token)
        if answer is None:
            receipt.delete()
        else:
            Receipt.objects.filter(pk=receipt.pk).update(answer=answer)
    for call in claim.afterwards:
        call()
    return answer


def claim_receipt() -> None:
    """Call this before the transaction of a write that may be `deferred`."""
    if claim := _claim.get():
        claim.take()


def after_receipt(call: Callable[[], None]) -> None:
    """Make the call once the request's receipt is stored, or now if it has none."""
    if claim := _claim.get():
        claim.afterwards.append(call)
    else:
        call()


def forget_old_receipts() -> None:
    Receipt.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()
