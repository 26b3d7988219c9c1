"""Assessing in the background. The database remembers what is stale, so a lost task is harmless."""

from typing import Any

from celery import shared_task
from django.db import transaction

from assessments import assessing, knowledge, standings

#: A write that outdates no more locations than this is assessed before it commits.
INLINE_LIMIT = 300


@shared_task
def assess_locations(location_ids: list[int]) -> None:
    assessing.assess_locations(location_ids)


@shared_task
def sweep() -> None:
    """Runs at start-up, on a timer, and after a bulk change."""
    knowledge.record_changes()
    for batch in assessing.stale_batches():
        assess_locations.delay(batch)
    standings.warm()


def nudge() -> None:
    """Ask for a sweep once the transaction commits. If the broker is down, the timer's will do."""
    transaction.on_commit(lambda: sweep.delay(), robust=True)


def on_locations_outdated(location_ids: list[int], **kwargs: Any) -> None:
    if len(location_ids) <= INLINE_LIMIT:
        assessing.assess_locations(location_ids)
    else:
        nudge()
