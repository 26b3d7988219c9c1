"""A full disk, and a database that is locked or down."""

import errno
import sqlite3
import sys
from contextlib import closing, contextmanager

import psycopg
import pytest
from django.core.files.storage import default_storage
from django.db import connection

from accounts.models import AuditEvent
from core import jobs
from core.transient_errors import TransientError, transient_cause
from reports import services, tasks
from reports.models import Report
from stayring import cli
from stayring.embedded import release_claims
from tests.stayring.world import V1, client_for

#: Too long to fit in the room that is left in a page.
REASON = "Made up. " * 2000


@contextmanager
def full_database():
    with connection.cursor() as cursor:
        cursor.execute("VACUUM")
        cursor.execute("PRAGMA max_page_count = 1")
        try:
            yield
        finally:
            cursor.execute(f"PRAGMA max_page_count = {2**30}")


@pytest.fixture
def locked(tmp_path):
    """For `execute_wrapper`: meets a lock that another connection really holds."""
    path = tmp_path / "locked.sqlite3"
    with closing(sqlite3.connect(path)) as holder, closing(sqlite3.connect(path, 0)) as waiter:
        holder.execute("BEGIN IMMEDIATE")
        yield lambda *query: waiter.execute("BEGIN IMMEDIATE")


def no_room(*arguments):
    raise OSError(errno.ENOSPC, "No space left on device")


def patient_client(user):
    client = client_for(user)
    client.raise_request_exception = False
    return client


@pytest.mark.django_db(transaction=True)
def test_a_full_disk_is_named_and_stores_nothing(cast, location):
    client, events = patient_client(cast.engineer), AuditEvent.objects.count()
    path, body = f"locations/{location.pk}/void/", {"reason": REASON}
    with full_database():
        api = client.post(V1 + path, body, headers={"Idempotency-Key": "k"})
        page = client.post(f"/{path}", body, "multipart")
    assert (api.status_code, page.status_code) == (507, 507)
    assert "disk is full" in api.json()["detail"]
    assert "disk is full" in page.text
    assert AuditEvent.objects.count() == events
    assert client.post(V1 + path, body, headers={"Idempotency-Key": "k"}).status_code == 200


@pytest.mark.parametrize("path", [f"{V1}units/", "/"])
def test_a_locked_database_asks_for_patience(cast, locked, path):
    client = patient_client(cast.engineer)
    with connection.execute_wrapper(locked):
        response = client.get(path)
    assert (response.status_code, response["Retry-After"]) == (503, "5")
    assert "database is locked" in response.text


def test_a_command_names_the_trouble_but_hides_no_fault_of_ours(cast, locked, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["stayring", "token", "engineer"])
    monkeypatch.setattr("stayring.store.open_store", lambda: None)
    with connection.execute_wrapper(locked), pytest.raises(SystemExit, match="1"):
        cli.main()
    assert "locked by other work" in capsys.readouterr().err
    with connection.execute_wrapper(lambda *query: 1 / 0), pytest.raises(ZeroDivisionError):
        cli.main()


@pytest.mark.parametrize(
    ("error", "trouble"),
    [
        (psycopg.errors.DiskFull(), TransientError.DISK_FULL),
        (psycopg.errors.AdminShutdown(), TransientError.DATABASE_DOWN),
        (psycopg.OperationalError("connection refused"), TransientError.DATABASE_DOWN),
        (psycopg.errors.ProgramLimitExceeded(), None),
        (psycopg.errors.UniqueViolation(), None),
        (FileNotFoundError(errno.ENOENT, "missing"), None),
    ],
)
def test_only_what_passes_is_trouble(error, trouble):
    assert transient_cause(error) is trouble


def test_a_report_outlasts_a_full_disk_and_a_dead_worker(cast, unit, inspection, monkeypatch):
    report = services.request_report(actor=cast.engineer, unit=unit, queue=False)
    with monkeypatch.context() as patch:
        patch.setattr(default_storage, "save", no_room)
        tasks.sweep()
    assert Report.objects.filter(file=None, failure="", claim=None).exists()
    jobs.claim(Report.objects.filter(pk=report.pk))
    tasks.sweep()
    assert not Report.objects.get().file
    release_claims(alone=False)
    tasks.sweep()
    assert Report.objects.get().file
