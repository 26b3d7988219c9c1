"""Makes a write happen once, however often its request arrives."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone

from accounts.models import Receipt, User

KEPT_FOR = timedelta(days=30)


def once(user: User, key: str, write: Callable[[], Any]) -> Any:
    """Call `write` once for this key, and return the same JSON result on every later call.

    If `write` returns None, the key stays unused. Its changes are still committed, because a
    refused request may have counted a wrong password.
    """
    with transaction.atomic():
        # A concurrent duplicate waits here, on the unique key, until the first commits or fails.
        receipt, is_first = Receipt.objects.get_or_create(user=user, key=key)
        if not is_first:
            return receipt.answer
        answer = write()
        if answer is None:
            receipt.delete()
        else:
            Receipt.objects.filter(pk=receipt.pk).update(answer=answer)
        return answer


def forget_old_receipts() -> None:
    Receipt.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()
