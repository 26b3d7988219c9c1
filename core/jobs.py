"""Leases, retries and progress for all background work.

The work is a row in the database, and a task carries only its id. A worker claims the row before
it starts, and a sweep queues every row that nobody holds. A task that is lost, delivered twice or
killed therefore does no harm.
"""

import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from pathlib import Path
from typing import Any, ClassVar, TypeVar

from django.conf import settings
from django.core.cache import BaseCache, cache
from django.core.cache.backends.filebased import FileBasedCache
from django.db import Error, connection, models, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from core.transient_errors import TransientError, transient_cause

#: A job calls this with the steps that it has done and the steps in all.
Progress = Callable[[int, int], None]

#: The values that make a job ready at once, with a new round of attempts.
REQUEUED: dict[str, Any] = {"claim": None, "attempts": 0, "next_attempt_at": None}

_HEARTBEAT_SECONDS = 10
#: A job that reports no progress for this long is taken to hang, and loses its heartbeat.
_HUNG_AFTER = timedelta(minutes=30)
_DATABASE_RESTART_SECONDS = 30


class Job(models.Model):
    """A row that stands for background work until it no longer matches `UNFINISHED`."""

    #: It must name only the row's own columns, or two workers could claim the same row.
    UNFINISHED: ClassVar[models.Q]
    #: A worker that has been silent for this long is taken to be dead.
    LEASE: ClassVar[timedelta] = timedelta(minutes=2)

    #: Each attempt draws a new claim, so that a worker can tell when it has been replaced.
    claim = models.UUIDField(null=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    attempted_at = models.DateTimeField(null=True)
    #: Null means at once. A claim sets it to the end of the lease.
    next_attempt_at = models.DateTimeField(null=True)

    class Meta:
        abstract = True

    @property
    def per_cent_done(self) -> int | None:
        """What the running worker last reported, or None if it has reported nothing."""
        return (_heartbeat_of(self.claim) or {}).get("per_cent") if self.claim else None


J = TypeVar("J", bound=Job)


def unfinished(rows: QuerySet[J]) -> QuerySet[J]:
    return rows.filter(rows.model.UNFINISHED)


def ready(rows: QuerySet[J]) -> QuerySet[J]:
    """Return the unfinished jobs that are due, and that no living worker holds."""
    due = unfinished(rows).exclude(next_attempt_at__gt=timezone.now())
    lapsed = due.exclude(claim=None).values_list("claim", flat=True)
    return due.exclude(claim__in=[each for each in lapsed if each and _heartbeat_of(each)])


def claim(rows: QuerySet[J]) -> QuerySet[J]:
    """Take the ready jobs in one conditional UPDATE. The result matches while they are ours."""
    token, now = uuid.uuid4(), timezone.now()
    # Looking first spares SQLite's write lock, which a long import may be holding.
    if (found := ready(rows)).exists():
        lease_ends = now + rows.model.LEASE
        found.update(
            claim=token, attempts=F("attempts") + 1, attempted_at=now, next_attempt_at=lease_ends
        )
    return rows.filter(claim=token)


def held(job: J) -> QuerySet[J]:
    """Return the job's row, for as long as no other worker has taken it over."""
    return type(job)._default_manager.filter(pk=job.pk, claim=job.claim)


def release(claimed: QuerySet[J], **changes: Any) -> bool:
    """End an attempt and store its changes. Return False if no row matches any longer.

    It waits for a database that is restarting, which is quicker than letting the lease run out.
    """
    for _second in range(_DATABASE_RESTART_SECONDS):
        try:
            return bool(claimed.update(**{"claim": None, "next_attempt_at": None} | changes))
        except Error as error:
            is_down = transient_cause(error) is TransientError.DATABASE_DOWN
            if not is_down or connection.in_atomic_block:
                raise
            connection.close()
            time.sleep(1)
    return False


def release_abandoned(rows: QuerySet[J]) -> None:
    """Free what a killed process had claimed, so that its successor need not wait for the lease."""
    if (claimed := unfinished(rows).exclude(claim=None)).exists():
        release(claimed)


def run(rows: QuerySet[J], pk: int, work: Callable[[J, Progress], None]) -> None:
    """Claim one job and keep its lease while `work` runs. Do nothing if it is not ready.

    `work` ends with `release`. If it raises instead, the job is tried again after its lease.
    """
    if job := claim(rows.filter(pk=pk)).first():
        with heartbeat(job) as progress:
            work(job, progress)


def after_commit(call: Callable[..., object], *args: Any) -> None:
    """Make a call, such as a task's `delay`, once the transaction commits.

    A failure is only logged: the write has been stored, and a sweep takes up what is left.
    """
    transaction.on_commit(lambda: call(*args), robust=True)


def enqueue_ready(rows: QuerySet[J], task: Callable[[int], object]) -> None:
    for pk in list(ready(rows).values_list("pk", flat=True)):
        task(pk)


@contextmanager
def heartbeat(job: Job) -> Iterator[Progress]:
    """Show that the job's worker lives, and how far it has come, until the block ends."""
    key, stopping, heard_at = f"job:{job.claim}", threading.Event(), timezone.now()
    state: dict[str, int | None] = {"per_cent": None}

    def beat() -> None:
        with suppress(OSError):
            _heartbeats().set(key, state, job.LEASE.total_seconds())

    def keep_beating() -> None:
        while not stopping.wait(_HEARTBEAT_SECONDS):
            if timezone.now() - heard_at < _HUNG_AFTER:
                beat()

    def progress(done: int, steps: int) -> None:
        nonlocal heard_at
        heard_at = timezone.now()
        if (per_cent := 100 * done // max(steps, 1)) != state["per_cent"]:
            state["per_cent"] = per_cent
            beat()

    beat()
    thread = threading.Thread(target=keep_beating, name="heartbeat", daemon=True)
    thread.start()
    try:
        yield progress
    finally:
        stopping.set()
        thread.join()
        with suppress(OSError):
            _heartbeats().delete(key)


def _heartbeat_of(claim: uuid.UUID) -> dict[str, int | None] | None:
    try:
        state: dict[str, int | None] | None = _heartbeats().get(f"job:{claim}")
    except OSError:
        return None
    return state


def _heartbeats() -> BaseCache:
    """Heartbeats stay out of the database, which shows no write until a long import commits."""
    if settings.REDIS_URL:
        return cache
    return FileBasedCache(str(Path(settings.MEDIA_ROOT, "heartbeats")), {})
