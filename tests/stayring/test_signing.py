"""Signing over the years: certificates run out, and time-stamp authorities go down."""

import json
import secrets
import ssl
from datetime import UTC, datetime, timedelta

import pytest
import trustme
from cryptography.hazmat.primitives.serialization import NoEncryption, pkcs12
from django.core import checks
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from reports import keys, services
from reports.signing.certificates import as_pem
from reports.signing.verification import verify
from reports.tasks import render_report, sweep
from stayring.operations.checks import warnings
from tabular.faults import InputError
from tests.reports.issuing import issued
from tests.reports.pdf.making import dossier, entry
from tests.reports.signing.authority import Authority, certified
from tests.reports.signing.making import OURS, signed, unsigned
from tests.service import Service
from tests.stayring.world import client_for


@pytest.fixture(autouse=True)
def own_folder(settings, tmp_path):
    settings.DATA_FOLDER = tmp_path / "store"


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Makes the owner's key one whose certificates end so many days from now."""

    def write(**days):
        identity, path = certified("Made-up owner", **days), tmp_path / "owner.p12"
        parts = (identity.key, identity.certificate, identity.issuers, NoEncryption())
        path.write_bytes(pkcs12.serialize_key_and_certificates(b"owner", *parts))
        monkeypatch.setenv("STAYRING_SIGNING_KEY", str(path))
        return path

    return write


@pytest.fixture
def authority(tmp_path, monkeypatch):
    with Authority(tmp_path) as server:
        monkeypatch.setenv("STAYRING_TIMESTAMP_URL", server.url)
        yield server


@pytest.fixture
def draft(cast, unit, log_crack):
    log_crack(length_mm=38)
    return services.request_report(actor=cast.planner, unit=unit, queue=False)


def day(days):
    return (datetime.now(UTC) + timedelta(days)).date()


def test_production_runs_on_with_an_expired_certificate(tmp_path, install):
    environment = {
        "STAYRING_PRODUCTION": "1",
        "STAYRING_SECRET_KEY": secrets.token_hex(32),
        "STAYRING_HOSTS": "stayring.example.com,127.0.0.1",
        "STAYRING_URL": "https://stayring.example.com",
        "STAYRING_SIGNING_KEY": str(install(days=-3)),
    }
    with Service(tmp_path, **environment) as service:
        assert f"expired on {day(-3)}" in service.start().output
        assert service.request("GET", "/healthz").status == 200
        assert f"expired on {day(-3)}" in service.run("check").stderr
        printed = service.run("certificate", "--format", "json")
    assert f"expired on {day(-3)}" in printed.stderr
    record = json.loads(printed.stdout)
    assert record["certificate"].startswith("-----BEGIN CERTIFICATE")
    assert record["expires_at"].startswith(str(day(-3)))


@pytest.mark.parametrize(
    ("days", "said", "signs"),
    [
        ({"days": 61}, None, True),
        ({"days": 59}, f"Made-up owner expires on {day(59)}", True),
        ({"days": -1}, f"Made-up owner expired on {day(-1)}", False),
        ({"root_days": -1}, None, True),
    ],
)
def test_the_warning_comes_60_days_ahead(install, days, said, signs):
    install(**days)
    messages = [each for each in checks.run_checks() if each.id == "stayring.W001"]
    assert [said in each.problem for each in warnings()] == ([True] if said else [])
    assert [(each.msg, each.level) for each in messages] == [
        (each.problem, checks.WARNING) for each in warnings()
    ]
    if signs:
        keys.require_signing_key()
    else:
        with pytest.raises(InputError, match=said):
            keys.require_signing_key()


def test_asking_makes_no_key(settings):
    assert (warnings(), keys.signing_expiry()) == ([], None)
    assert not settings.DATA_FOLDER.exists()


def test_those_who_issue_reports_are_warned(install, cast):
    def shown(user):
        return "expires on" in client_for(user).get(reverse("reports")).text

    assert not shown(cast.engineer)
    install(days=30)
    people = (cast.administrator, cast.engineer, cast.planner, cast.regulator)
    assert [shown(each) for each in people] == [True, True, False, False]


def test_the_metric(install, client, settings, db):
    def scraped():
        text = client.get("/metrics", headers={"Authorization": "Bearer made-up"}).text
        return float(text.split("\nstayring_signing_expiry_timestamp_seconds ")[1].split()[0])

    settings.STAYRING_METRICS_TOKEN = "made-up"
    path = install(days=10)
    assert scraped() == pytest.approx(datetime.now(UTC).timestamp() + 10 * 86400, abs=60)
    path.unlink()
    assert scraped() == 0


def test_no_number_is_spent_on_a_report_that_cannot_be_signed(install, draft, cast):
    services.approve(actor=cast.engineer, report=draft)
    install(days=-1)
    with pytest.raises(InputError, match="expired on"):
        services.issue(actor=cast.engineer, report=draft)
    draft.refresh_from_db()
    assert (draft.state, draft.number) == ("approved", "")


def test_a_report_is_signed_after_renewal(install, draft, cast):
    install(days=-1)
    render_report(draft.pk)
    page = client_for(cast.planner).get(reverse("report", args=[draft.pk])).text
    assert f"expired on {day(-1)}" in page

    install(days=365)
    services.retry(actor=cast.planner, report=draft)
    sweep()
    draft.refresh_from_db()
    assert verify(draft.file.read(), ())["intact"]


def test_an_issued_report_waits_for_its_stamp(authority, draft, cast, settings, monkeypatch):
    render_report(draft.pk)
    assert authority.asked == 0
    with monkeypatch.context() as down:
        down.setattr(authority, "answer", lambda query: (503, b""))
        report = issued(cast, draft)
    assert report.file is None
    assert "time-stamp authority gave no time stamp" in report.failure

    services.retry(actor=cast.engineer, report=report)
    sweep()
    report.refresh_from_db()

    def upload(route):
        data = {"file": SimpleUploadedFile("report.pdf", report.file.read()), "recompute": True}
        return client_for(cast.regulator).post(reverse(route), data, format="multipart")

    assert "the time proves nothing" in upload("verify").text
    folder = settings.DATA_FOLDER / "keys/trusted/timestamps"
    folder.mkdir()
    (folder / "authority.pem").write_bytes(authority.root.read_bytes())
    assert "by Made-up authority, which is trusted here" in upload("verify").text
    answer = upload("api:verify").json()
    assert (answer["trusted"], answer["stamped_by"]) == (True, "Made-up authority")
    assert answer["recomputed"]["agrees"] is True


@pytest.mark.parametrize("url", ["tsa.example.com", "ftp://127.0.0.1/", "http://127.0.0.1:port/"])
def test_a_mistyped_address_is_known_before_the_issue(monkeypatch, url):
    monkeypatch.setenv("STAYRING_TIMESTAMP_URL", url)
    with pytest.raises(InputError, match="STAYRING_TIMESTAMP_URL"):
        keys.require_signing_key()
    assert len(warnings()) == 1


def test_an_authority_behind_a_private_ca(tmp_path, monkeypatch):
    def issue():
        return keys.sealed(unsigned(), [dossier(entry())], title="Report", draft=False)

    ca, tls = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    ca.issue_cert("127.0.0.1").configure_cert(tls)
    ca.cert_pem.write_to_path(tmp_path / "ca.pem")
    with Authority(tmp_path, tls=tls) as authority:
        monkeypatch.setenv("STAYRING_TIMESTAMP_URL", authority.url)
        with pytest.raises(InputError, match="CERTIFICATE_VERIFY_FAILED"):
            issue()
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
        assert len(verify(issue(), ())["timestamps"]) == 1


def test_the_command_takes_an_authority_to_trust(tmp_path, authority):
    (tmp_path / "report.pdf").write_bytes(signed(timestamp_url=authority.url))
    (tmp_path / "owner.pem").write_text(as_pem(OURS.issuers[0]).decode(), "utf-16", newline="\r\n")
    trust = ["--trust", "owner.pem", "--trust-timestamps", authority.root]
    words = " ".join(Service(tmp_path).run("verify", "report.pdf", *trust).stdout.split())
    assert "who is trusted here" in words
    assert "Made-up authority yes" in words
