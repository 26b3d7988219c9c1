import hashlib
import json
import subprocess
import sys
from datetime import date
from pathlib import Path
from zipfile import ZipFile

import pytest
from django.db import connection
from django.urls import reverse

from accounts import audit
from accounts.files import store_file
from accounts.models import AuditEvent
from accounts.roles import COMMAND_LINE
from plants.services.plants import create_plant, grant_access
from reports.audit.bundle_check import check_bundle
from reports.audit.store_check import check_store
from reports.models import Report
from reports.services import approve, issue, request_report
from tabular.faults import InputError
from tests.cast import person
from tests.stayring.world import client_for

TABLE = "accounts_auditevent"
PDF = b"%PDF- made up for the audit tests"


@pytest.fixture
def sql(cast):
    def run(statement):
        with connection.cursor() as cursor:
            cursor.execute(f"{statement} AND organisation_id = {cast.owner.pk}")

    return run


@pytest.fixture
def report(cast, unit, log_crack, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"
    log_crack(length_mm=2.0)
    named = {"name": "r.pdf", "content": PDF, "content_type": "application/pdf"}
    file = store_file(actor=COMMAND_LINE, organisation_id=cast.owner.pk, **named)
    draft = request_report(actor=cast.inspector, unit=unit, queue=False)
    Report.objects.update(file=file)
    issue(actor=cast.engineer, report=approve(actor=cast.engineer, report=draft), queue=False)
    Report.objects.update(file=file)
    return Report.objects.get()


def problems(outcome):
    assert outcome["intact"] == (not outcome["problems"])
    return [(each["kind"], each["sequence"]) for each in outcome["problems"]]


@pytest.mark.parametrize(
    "change",
    [
        *("reason = 'x'", "actor_name = 'x'", "changes = '{\"a\": 1}'", "plant_id = 99"),
        *("seal = ''", "created_at = '2020-13-45 00:00:00'", "created_at = 'x'"),
    ],
)
def test_a_changed_event_is_named(sql, change):
    assert problems(check_store()) == []
    sql(f"UPDATE {TABLE} SET {change} WHERE sequence IN (4, 7)")
    assert problems(check_store()) == [("changed", 4)]


@pytest.mark.parametrize("number", [1, 5])
def test_a_removed_event_is_named(sql, number):
    sql(f"DELETE FROM {TABLE} WHERE sequence = {number}")
    assert problems(check_store()) == [("removed", number)]


@pytest.mark.parametrize("sealed", [True, False])
def test_an_inserted_event_is_named(cast, sql, sealed):
    sql(f"UPDATE {TABLE} SET sequence = sequence + 1000 WHERE sequence >= 5")
    sql(f"UPDATE {TABLE} SET sequence = sequence - 999 WHERE sequence >= 1000")
    forged = audit.event(COMMAND_LINE, "changed", cast.plant, cast.plant.place)
    forged.sequence = 5
    before = AuditEvent.objects.get(organisation=cast.owner, sequence=4)
    forged.seal = forged.seal_after(before.seal if sealed else "")
    forged.save()
    assert problems(check_store()) == [("inserted", 5)]


def test_a_cut_tail_is_caught_only_against_a_kept_seal(cast, sql):
    last, seal = audit.head(cast.owner.pk)
    assert problems(check_store(frozenset({seal}))) == []
    sql(f"DELETE FROM {TABLE} WHERE sequence = {last}")
    assert problems(check_store()) == []
    assert problems(check_store(frozenset({seal}))) == [("seal_missing", None)]


def test_reports_anchor_the_chain_and_files_are_checked(report, sql):
    assert problems(check_store()) == []
    sql(f"DELETE FROM {TABLE} WHERE sequence >= {report.audit_sequence}")
    path = Path(report.file.content.path)
    path.write_bytes(PDF.upper())
    assert problems(check_store()) == [("seal_missing", None), ("file_changed", None)]
    path.unlink()
    assert problems(check_store())[1] == ("file_missing", None)


@pytest.fixture
def members(cast, report, tmp_path):
    """The bundle of a regulator with one of the owner's two plants."""
    create_plant(actor=COMMAND_LINE, organisation=cast.owner, name="Hidden")
    guest = person(cast.rival, "guest")
    access = {"user": guest, "role": "regulator", "expires": date(2199, 1, 1)}
    grant_access(actor=COMMAND_LINE, plant=cast.plant, **access)
    response = client_for(guest).get(reverse("audit-bundle"))
    (tmp_path / "b.zip").write_bytes(b"".join(response.streaming_content))
    with ZipFile(tmp_path / "b.zip") as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_a_partial_bundle_hides_the_rest_and_is_checked_without_django(cast, members, tmp_path):
    trail, pdf, _manifest = members.values()
    assert pdf == PDF
    assert b"Example" in trail
    assert b"Hidden" not in trail
    last, seal = audit.head(cast.owner.pk)
    code = "import sys; sys.modules['django'] = None; from stayring.cli import main; main()"
    command = [sys.executable, "-c", code, "audit", "check", "--bundle", tmp_path / "b.zip"]
    done = subprocess.run([*command, "--expect", seal, "--format", "json"], capture_output=True)
    [chain] = json.loads(done.stdout)["chains"]
    assert (done.returncode, chain["events"]) == (0, last)
    assert 0 < chain["withheld"] < last
    assert subprocess.run([*command, "--expect", "0" * 64], capture_output=True).returncode == 1


def test_a_tampered_bundle_is_caught(members, tmp_path):
    def checked(changes):
        with ZipFile(tmp_path / "t.zip", "w") as archive:
            for name, content in (members | changes).items():
                archive.writestr(name, content)
        return [kind for kind, _number in problems(check_bundle(tmp_path / "t.zip"))]

    def with_trail(content):
        listed = json.loads(members["manifest.json"])
        listed["files"][trail] = hashlib.sha256(content).hexdigest()
        return checked({trail: content, "manifest.json": json.dumps(listed)})

    trail, pdf, _manifest = members
    lines = members[trail].splitlines(keepends=True)
    assert checked({pdf: b"x", "extra": b""}) == ["file_changed", "file_added"]
    assert with_trail(members[trail].replace(b"Example", b"Another")) == ["changed"]
    assert with_trail(members[trail].replace(b'"digest"', b'"reason": "x", "digest"')) == [
        "changed"
    ]
    assert with_trail(b"".join(lines[1:])) == ["removed"]
    assert with_trail(b"".join(lines[:-1])) == ["seal_missing"]
    assert with_trail(b"\xff") == ["changed"]
    with pytest.raises(InputError):
        checked({"manifest.json": b"[]"})


def test_the_page_tells_visible_events_in_sentences(cast, unit):
    def text(user, **query):
        return client_for(user).get(reverse("audit"), query).content.decode()

    seal = AuditEvent.objects.get(action="unit.created").seal
    assert seal in text(cast.regulator, q="G1", plant=cast.plant.pk)
    assert seal not in text(cast.regulator, until="2000-01-01")
    assert seal not in text(cast.outsider)


def test_awkward_values_survive_postgresql_and_the_bundle(production):
    production.python(
        r"""
        from accounts import audit, services
        from accounts.roles import COMMAND_LINE as actor
        from plants.services.plants import create_plant
        from plants.services.units import create_unit
        from assessments.models import UnitHistory
        from assessments.tasks import refresh_dirty_units
        owner = services.create_organisation(actor=actor, name="Å")
        plant = create_plant(actor=actor, organisation=owner, name="P")
        create_unit(actor=actor, plant=plant, values={"name": "G", "turbine": "francis"})
        refresh_dirty_units()
        assert UnitHistory.objects.count() == 1
        text = "e\u0301 σ \U0001f600 \u2028 \\u0000 \"'\r\n\t "
        values = [1e16, -0.0, 1e-12, 0.1 + 0.2, 5e-324, 1.7e308, 2**53 + 1, 50.0, True, text]
        changes = {f"å{n}": (None, value) for n, value in enumerate([*values, {"b": 1, "aa": 2}])}
        audit.append([audit.event(actor, "changed", owner, owner.place, changes, text)])
        """
    )
    in_store = production.json("audit", "check")
    production.run("audit", "export", "b.zip")
    assert in_store["chains"][0]["events"] == 4
    assert production.json("audit", "check", "--bundle", "b.zip")["chains"] == in_store["chains"]
