"""Assessing in the background. The database remembers what is stale, so a lost task is harmless."""

from typing import Any

from celery import shared_task

from assessments import assessing
from assessments.oversight.method_changes.recording import compare_assessed_units
from assessments.planning import status_cache, unit_history
from assessments.planning.overtaking.recording import check_due_releases
from core import jobs

#: A write that outdates no more locations than this is assessed before it commits.
INLINE_LIMIT = 300


@shared_task
def assess_locations(location_ids: list[int]) -> None:
    assessing.assess_locations(location_ids)


@shared_task
def sweep() -> None:
    """Runs at start-up, on a timer, and after a bulk change."""
    # This comes first, because recording the changes clears the notes that it looks for.
    check_due_releases()
    unit_history.record_changes()
    for batch in assessing.stale_batches():
        assess_locations.delay(batch)
    status_cache.warm()
    compare_assessed_units()


def enqueue_sweep() -> None:
    """Ask for a sweep once the transaction commits. If the broker is down, the timer's will do."""
    jobs.after_commit(sweep.delay)


def on_locations_outdated(location_ids: list[int], **kwargs: Any) -> None:
    if len(location_ids) <= INLINE_LIMIT:
        assessing.assess_locations(location_ids)
    else:
        enqueue_sweep()
