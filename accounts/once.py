"""Makes a write happen once, however often its request arrives."""

from collections.abc import Callable
from typing import Any

from django.db import transaction

from accounts.models import Receipt, User


def once(user: User, key: str, write: Callable[[], Any]) -> Any:
    """What `write` returned, as JSON, the first time that it succeeded under this key."""
    with transaction.atomic():
        # A twin request waits here, on the unique key, until the first commits or fails.
        receipt, is_first = Receipt.objects.get_or_create(user=user, key=key)
        if not is_first:
            return receipt.answer
        answer = write()
        Receipt.objects.filter(pk=receipt.pk).update(answer=answer)
        return answer
