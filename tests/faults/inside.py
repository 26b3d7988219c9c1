"""Runs in a process of its own, on the store under test."""

import os
import signal
import time
from datetime import timedelta

from django.conf import settings
from django.db import connection
from knox.models import AuthToken

from accounts.models import AuditEvent, Organisation, StoredFile
from accounts.roles import COMMAND_LINE
from assessments.assessing import assess_stale
from assessments.models import CurrentResult
from assessments.write_hooks import INLINE_LIMIT
from casefile.fields import TableKind
from casefile.reading import ReadOptions
from imports.models import Import
from imports.services import import_table
from inspections.models import Finding, Measurement
from plants.models import Location, Unit
from plants.models.locations import stale
from reports.models import Report
from stayring.celery import app
from tests.cast import person
from tests.faults.writers import findings_csv

#: Within what a command is allowed. Twice this is longer than a claim takes to lapse.
SETTLING_SECONDS = 80


def prepare():
    """A change to the unit `Large` outdates too many locations to be assessed within the write."""
    owner = Organisation.objects.create(name="Owner")
    for unit, rows in {"Busy": 1, "Quiet": 1, "Large": INLINE_LIMIT + 1}.items():
        _import(unit, rows)
    assess_stale()
    busy = Measurement.objects.get(finding__unit__name="Busy")
    people = {role: person(owner, role, role) for role in ("engineer", "administrator")}
    day = timedelta(days=1)
    return {
        "tokens": {role: AuthToken.objects.create(user, day)[1] for role, user in people.items()},
        "units": dict(Unit.objects.values_list("name", "pk")),
        "where": {"location": busy.finding.location_id, "inspection": busy.inspection_id},
    }


def rows_left_by_killed_imports(rows):
    """Kill one just before its first commit that holds a finding, and one just after."""
    left = []
    for unit, after in (("Early", False), ("Late", True)):
        connection.close()
        if not (child := os.fork()):
            try:
                _die_at_commit(unit, after)
                _import(unit, rows)
            finally:
                os._exit(1)
        assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == -signal.SIGKILL
        left.append(Finding.objects.filter(unit__name=unit).count())
    return left


def settled():
    """What is stored once the service has caught up. This process does none of the work."""
    deadline = time.monotonic() + SETTLING_SECONDS
    while _is_behind() and time.monotonic() < deadline:
        if settings.REDIS_URL:
            # What the timer sends each minute.
            for sweep in ("assessments.tasks.sweep", "reports.tasks.sweep"):
                app.send_task(sweep)
        time.sleep(1)
    events = AuditEvent.objects.all()
    posted = Measurement.objects.filter(finding__unit__name="Busy").order_by("pk")[1:]
    return {
        "findings": sorted(posted.values_list("finding", "length_mm")),
        "changes": sorted(events.filter(reason__startswith="Change").values_list("reason")),
        "imports": sorted(Import.objects.exclude(actor=None).values_list("pk", "created")),
        "imported": Finding.objects.filter(unit__name__startswith="Batch").count(),
        "reports": sorted(Report.objects.values_list("pk", "number")),
        "serials": sorted(Report.objects.values_list("serial", flat=True)),
        "issues": events.filter(action__endswith="issued").count(),
        "signatures": events.filter(action__endswith="signed").count(),
        "pdfs": StoredFile.objects.filter(name__startswith="report-").count(),
        "without_pdf": list(Report.objects.filter(file=None).values_list("pk", "failure")),
        "stale": Location.objects.filter(stale()).count(),
        "unassessed": Finding.objects.count() - CurrentResult.objects.count(),
    }


def _is_behind():
    waiting = Report.objects.filter(file=None, failure="")
    return waiting.exists() or Location.objects.filter(stale()).exists()


def _import(unit, rows):
    import_table(
        actor=COMMAND_LINE,
        organisation=Organisation.objects.get(),
        kind=TableKind.FINDINGS,
        name=f"{unit}.csv",
        content=findings_csv(unit, rows).encode(),
        options=ReadOptions(),
        new_names=True,
    )


def _die_at_commit(unit, after):
    commit = connection.commit

    def fatal_commit():
        has_rows = Finding.objects.filter(unit__name=unit).exists()
        if after or not has_rows:
            commit()
        if has_rows:
            os.kill(os.getpid(), signal.SIGKILL)

    connection.commit = fatal_commit
