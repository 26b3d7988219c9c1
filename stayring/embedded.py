"""Celery's worker and timer as threads of the web process, for a service without Redis."""

import logging
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from celery.beat import Scheduler
from django.conf import settings
from django.db import DatabaseError, connection

from assessments.models import RiskPart
from core import jobs
from imports.uploads.models import LogUpload, Upload
from reports.models import Report
from stayring.celery import app

logger = logging.getLogger(__name__)

#: The threads for each queue. More would only wait for SQLite's write lock.
THREADS = 2
#: How long a running task may hold up the exit.
GRACE_SECONDS = 3.0


def run_periodic_tasks() -> None:
    """Queue each timed task now, to take up whatever the last run left undone."""
    release_claims(alone=not settings.REDIS_URL)
    # A worker's parent process may fork, and its children must not share the connection.
    connection.close()
    for entry in app.conf.beat_schedule.values():
        app.tasks[entry["task"]].apply_async(entry.get("args"), entry.get("kwargs"))


def release_claims(*, alone: bool) -> None:
    """Free the jobs that a killed process had claimed.

    If another worker still has a report or a risk in hand, it is at worst worked out twice. An
    upload has only three attempts, so it is freed only by a process that works `alone`.
    """
    try:
        jobs.release_abandoned(Report.objects.all())
        jobs.release_abandoned(RiskPart.objects.all())
        if alone:
            jobs.release_abandoned(Upload.objects.all())
            jobs.release_abandoned(LogUpload.objects.all())
    except DatabaseError:
        logger.exception("Claims could not be released, and are left to lapse")


@contextmanager
def background_work() -> Iterator[None]:
    """Run tasks and timers until the block ends, after which the process must exit."""
    # Celery looks a setting up by its Django name first, so that is the one to change.
    app.conf.update(CELERY_TASK_ALWAYS_EAGER=False)
    worker = app.WorkController(
        pool="stayring.operations.pool:PoolForEachQueue",
        concurrency=THREADS,
        # With a limit, the worker idles for two seconds each time that it is reached.
        prefetch_multiplier=0,
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
    )
    stopping = threading.Event()
    run_periodic_tasks()
    threading.Thread(target=worker.start, name="worker", daemon=True).start()
    threading.Thread(target=_keep_time, args=[stopping], name="beat", daemon=True).start()
    try:
        yield
    finally:
        stopping.set()
        _exit_within(GRACE_SECONDS)
        worker.stop()


def _keep_time(stopping: threading.Event) -> None:
    scheduler = Scheduler(app)
    while not stopping.wait(scheduler.tick()):
        pass


def _exit_within(seconds: float) -> None:
    """End the process, since a thread cannot be interrupted. The next start resumes its task."""
    timer = threading.Timer(seconds, os._exit, [0])
    timer.daemon = True
    timer.start()
