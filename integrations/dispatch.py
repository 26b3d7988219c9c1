"""Turns the waiting notices into as few mails and webhook deliveries as it can."""

import uuid
from collections import defaultdict
from collections.abc import Sequence

from django.db import transaction

from integrations.mail import sending
from integrations.models.notifications import Notice
from integrations.webhooks import deliveries

#: The most notices in one transaction.
BATCH = 5000


def dispatch() -> None:
    # Looking first spares an idle service the write lock.
    while ids := list(Notice.objects.order_by("pk").values_list("pk", flat=True)[:BATCH]):
        if not _dispatch(ids):
            return


@transaction.atomic
def _dispatch(ids: Sequence[int]) -> bool:
    claim = uuid.uuid4()
    if not Notice.objects.filter(pk__in=ids, claim=None).update(claim=claim):
        return False
    claimed = Notice.objects.filter(pk__in=ids, claim=claim)
    by_owner = defaultdict(list)
    for notice in claimed.select_related("unit__plant").order_by("pk"):
        by_owner[notice.organisation_id].append(notice)
    for owner, notices in by_owner.items():
        sending.queue(owner, notices)
        deliveries.queue(owner, notices)
    claimed.delete()
    return True
