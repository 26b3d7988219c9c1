"""The broker may deliver any task twice."""

import pytest
from celery.app.task import Task
from django.apps import apps
from django.core.files.base import ContentFile

from accounts.roles import COMMAND_LINE
from assessments.risk.services import start_run
from casefile.fields import TableKind
from imports.uploads import services
from integrations.webhooks.services import create_webhook, ping
from plants.services.units import update_unit
from reports import services as reports
from stayring.celery import app
from tests.faults.writers import findings_csv
from tests.integrations.notifications.conftest import CRITICAL, mailbox, names, receiver

__all__ = ["mailbox", "names", "receiver"]

LOG = b"time,G1\n2025-06-01 00:00,0\n2025-06-01 01:00,9\n2025-06-01 02:00,0\n"


def everything():
    return {model: list(model._base_manager.order_by("pk").values()) for model in apps.get_models()}


@pytest.fixture
def queue(monkeypatch):
    queued = []
    monkeypatch.setattr(Task, "apply_async", lambda task, args=(), *_: queued.append((task, args)))
    return queued


def test_a_second_delivery_of_any_task_changes_nothing(
    cast, unit, log_crack, queue, mailbox, receiver, monkeypatch
):
    delivered, engineer = set(), {"actor": cast.engineer}

    def sweep_and_deliver_twice():
        queue.extend((app.tasks[each["task"]], ()) for each in app.conf.beat_schedule.values())
        while queue:
            task, arguments = queue.pop(0)
            task.run(*arguments)
            after_one = everything(), len(mailbox.mails), len(receiver.got)
            task.run(*arguments)
            assert (everything(), len(mailbox.mails), len(receiver.got)) == after_one, task.name
            delivered.add(task.name)

    app.loader.import_default_modules()
    monkeypatch.setattr("assessments.risk.tasks.TURN_SECONDS", 600)
    hook = {"url": f"http://127.0.0.1:{receiver.server_port}/", "events": ["finding.critical"]}
    ping(
        actor=COMMAND_LINE,
        webhook=create_webhook(actor=COMMAND_LINE, organisation=cast.owner, **hook),
    )
    finding = log_crack(**CRITICAL).finding
    report = reports.request_report(**engineer, unit=unit)
    reports.approve(actor=cast.administrator, report=report)
    reports.issue(actor=cast.administrator, report=report)
    run = start_run(**engineer, subject=finding, values={"samples": 1000})
    monkeypatch.setattr("assessments.write_hooks.INLINE_LIMIT", 0)
    update_unit(**engineer, unit=unit, values={"starts_per_year": 300}, reason="Made up")
    file = ContentFile(findings_csv("Other", 2).encode(), name="findings.csv")
    upload = services.stage_table(
        **engineer, organisation=cast.owner, kind=TableKind.FINDINGS, file=file
    )
    log = services.stage_log(**engineer, plant=cast.plant, file=ContentFile(LOG, name="log.csv"))
    sweep_and_deliver_twice()
    services.confirm_table(upload=upload, revision=upload.revision)
    services.confirm_log(upload=log, revision=log.revision)
    sweep_and_deliver_twice()

    assert delivered == {name for name in app.tasks if not name.startswith("celery.")}
    for record in (report, upload, log):
        record.refresh_from_db()
    assert (upload.state, log.state) == ("done", "done")
    assert all([report.file, mailbox.mails, receiver.got])
    assert run.units.get().finished
