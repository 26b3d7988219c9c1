"""Notes when sweeps run, for the metrics."""

import time
from typing import Any

from celery.signals import task_success
from django.core.cache import cache

from fracture.result import METHOD_VERSION

_LAST_SWEEP = "last-sweep"


def last_sweep() -> float:
    """Return when the last sweep ended in Unix time, or 0 if none is known."""
    return float(cache.get(_LAST_SWEEP, 0))


def method_first_seen() -> float:
    """An upgrade outdates results without writing to them, so their wait is counted from this."""
    now = time.time()
    return float(cache.get_or_set(f"method-first-seen:{METHOD_VERSION}", now, None) or now)


@task_success.connect
def _note_sweep(sender: Any, **details: Any) -> None:
    if sender.name == "assessments.tasks.sweep":
        cache.set(_LAST_SWEEP, time.time(), None)
        method_first_seen()
