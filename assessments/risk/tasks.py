"""Spreads risk runs over the workers. A task names only the run, and claims parts as it goes."""

import time
from datetime import timedelta
from typing import Any

from celery import shared_task
from django.utils import timezone

from assessments.models import RiskPart, RiskRun, UnitRisk
from assessments.risk import working
from core import jobs

#: The most tasks that one run is given at a time.
LANES = 16
#: After this a task goes to the back of the queue, so that a fleet's run delays no other work.
TURN_SECONDS = 2.0
#: A run that has claimed nothing for this long may have lost its tasks.
LULL = timedelta(minutes=1)


@shared_task(bind=True)
def work(task: Any, run_id: int) -> None:
    ends = time.monotonic() + TURN_SECONDS
    while working.work_next(run_id):
        if time.monotonic() > ends and not task.request.is_eager:
            work.delay(run_id)
            return


@shared_task
def sweep() -> None:
    """Queue the runs that have lost their tasks."""
    unfinished = UnitRisk.objects.filter(finished=False).order_by().values_list("run", flat=True)
    lately = RiskPart.objects.filter(attempted_at__gte=timezone.now() - LULL)
    for run_id in list(unfinished.distinct()):
        if not lately.filter(unit_risk__run=run_id).exists():
            _queue(run_id)


def enqueue_work(run: RiskRun) -> None:
    jobs.after_commit(_queue, run.pk)


def _queue(run_id: int) -> None:
    # One task is queued even when no part waits, because a unit may be left to sum up.
    for _lane in range(max(working.waiting(run_id)[:LANES].count(), 1)):
        work.delay(run_id)
