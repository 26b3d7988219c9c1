"""The image's scripts, run directly. Each process has a folder of its own, as a machine would."""

import json
import os
import secrets
import shutil
import subprocess
import sys
from http.client import HTTPConnection
from pathlib import Path

import psycopg
import pytest
from cryptography.hazmat.primitives.serialization import BestAvailableEncryption, pkcs12
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from django.utils import timezone

from reports.signing.identity import new_identity
from tests.servers import free_port, installed
from tests.service import Process
from tests.stayring.test_service import REGISTER
from tests.stayring.test_stored_logs import text as operating_log

DOCKER = Path(__file__).parents[3] / "docker"
HOST = "stayring.example.com"
METRICS_TOKEN = "a-made-up-token-for-the-metrics"


class Site:
    def __init__(self, service, bucket):
        self.service, self.port, self.token = service, free_port(), None
        identity, key_file = new_identity("Owner", timezone.now()), service.folder / "key.p12"
        key_file.write_bytes(
            pkcs12.serialize_key_and_certificates(
                b"", identity.key, identity.certificate, None, BestAvailableEncryption(b"made up")
            )
        )
        service.executable = installed("image") or sys.executable
        service.environment |= bucket | {
            "PATH": f"{Path(service.executable).parent}{os.pathsep}{os.environ['PATH']}",
            "STAYRING_PRODUCTION": "1",
            "STAYRING_SECRET_KEY": secrets.token_hex(32),
            "STAYRING_URL": f"https://{HOST}",
            "STAYRING_HOSTS": HOST,
            "STAYRING_LISTEN": "127.0.0.1",
            "STAYRING_PORT": str(self.port),
            "STAYRING_METRICS_TOKEN": METRICS_TOKEN,
            "STAYRING_SIGNING_KEY": str(key_file),
            "STAYRING_SIGNING_PASSWORD": "made up",
        }

    def environment(self, part):
        own = self.service.folder / part
        folders = {"STAYRING_DATA": str(own / "data"), "STAYRING_PULSE": str(own / "pulse")}
        return self.service.environment | folders

    def start(self, part, *options):
        log = self.service.folder / f"{part}.log"
        with log.open("w") as output:
            popen = subprocess.Popen(
                [DOCKER / "entrypoint", part, *options],
                env=self.environment(part),
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        self.service.processes.append(Process(popen, log))
        return self.service.processes[-1]

    def is_healthy(self, part):
        check = [DOCKER / "healthcheck", part]
        return not subprocess.run(check, env=self.environment(part), capture_output=True).returncode

    def ask(self, path, form=None, *, token=None, scheme="https"):
        """As the proxy would."""
        headers = {
            "Host": HOST,
            "X-Forwarded-Proto": scheme,
            "X-Forwarded-For": "203.0.113.7",
            "Authorization": f"Bearer {token or self.token}",
            "Content-Type": MULTIPART_CONTENT,
        }
        body = form and encode_multipart(BOUNDARY, form)
        if form and "file" not in form:
            body, headers["Content-Type"] = json.dumps(form), "application/json"
        connection = HTTPConnection("127.0.0.1", self.port, timeout=60)
        connection.request("POST" if form else "GET", path, body, headers)
        response = connection.getresponse()
        response.content = response.read()
        connection.close()
        return response

    def api(self, path, form=None):
        response = self.ask(f"/api/v1/{path}", form)
        assert response.status < 300, response.content
        return json.loads(response.content)


def test_three_machines_start_together_and_share_their_work(production, bucket):
    site, wait_until = Site(production, bucket), production.wait_until
    assert not any(map(site.is_healthy, ("web", "worker", "beat")))
    parts = {
        "web": site.start("web"),
        "worker": site.start("worker", "--concurrency", "1"),
        "beat": site.start("beat"),
    }
    wait_until(lambda: all(each.output for each in parts.values()), 180)
    wait_until(lambda: all(map(site.is_healthy, parts)))
    with psycopg.connect(production.environment["DATABASE_URL"]) as database:
        applied = database.execute("SELECT app, name FROM django_migrations").fetchall()
    assert len(applied) == len(set(applied)) > 0

    checked = """
from stayring.cli.operations.check import check
check(deploy=True)
"""
    site.token, verdict = production.python(REGISTER % 1 + checked).splitlines()
    assert verdict == "No problems found."

    page = site.ask("/sign-in/")
    assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
    assert "Secure" in page.headers["Set-Cookie"]
    assert site.ask("/sign-in/", scheme="http").headers["Location"] == f"https://{HOST}/sign-in/"

    # The worker signs what the web process then serves and trusts, and reads what that took in.
    report = site.api("reports/", {"unit": 1})
    log = SimpleUploadedFile("log.csv", operating_log(days=2).encode())
    upload = site.api("log-uploads/", {"plant": 1, "file": log})
    wait_until(lambda: site.api(f"log-uploads/{upload['id']}/")["state"] == "checked")
    assert not site.api(f"log-uploads/{upload['id']}/")["problems"]
    wait_until(lambda: site.ask(f"/api/v1/reports/{report['id']}/pdf/").status == 200)
    pdf = site.ask(f"/api/v1/reports/{report['id']}/pdf/").content
    shutil.rmtree(production.folder / "web/data/keys")
    assert site.api("verify/", {"file": SimpleUploadedFile("report.pdf", pdf)})["trusted"]
    assert not list(production.folder.glob("*/data/files"))

    metrics = site.ask("/metrics", token=METRICS_TOKEN, scheme="http").content.decode()
    assert "stayring_waiting_reports 0.0\n" in metrics
    assert "stayring_last_sweep_timestamp_seconds 0.0\n" not in metrics

    site.ask("/calendar/a-made-up-secret.ics")
    lines = [json.loads(line) for each in parts.values() for line in each.output.splitlines()]
    [line] = [each for each in lines if each.get("request_id") == page.headers["X-Request-ID"]]
    assert (line["client"], line["status"]) == ("203.0.113.7", 200)
    assert "/calendar/***" in parts["web"].output
    assert "a-made-up-secret" not in parts["web"].output

    assert [each.stop() for each in parts.values()] == [0, 0, 0]
    for pulse in production.folder.glob("*/pulse/*"):
        os.utime(pulse, (0, 0))
    assert not any(map(site.is_healthy, parts))


def test_a_file_in_several_parts_reaches_a_store_that_refuses_checksums(embedded, bucket):
    embedded.environment |= bucket
    code = """
        import io
        from django.core.files.storage import default_storage as files
        content = bytes(range(256)) * 40_000
        print(files.open(files.save("large", io.BytesIO(content))).read() == content)
    """
    assert embedded.python(code) == "True\n"


def test_waiting_ends_with_the_cause_and_without_the_password(postgres_url):
    url = postgres_url.replace("postgres@", "nobody:made-up-password@")
    environment = {"DATABASE_URL": url, "STAYRING_WAIT": "0"}
    command = [sys.executable, DOCKER / "wait-for-services"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 1
    assert "DATABASE_URL names does not answer" in done.stderr
    assert "made-up-password" not in done.stderr


def compose_client():
    for command in (["docker-compose"], ["docker", "compose"]):
        if shutil.which(command[0]):
            asked = subprocess.run([*command, "version"], capture_output=True)
            if not asked.returncode:
                return command
    return pytest.skip("Docker Compose is not installed")


def test_the_compose_file_is_valid(tmp_path):
    command = [*compose_client(), "config", "--format", "json"]
    shutil.copy(DOCKER / "compose.yaml", tmp_path)
    example = (DOCKER / "example.env").read_text()

    def read(env_file):
        (tmp_path / ".env").write_text(env_file)
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    assert "POSTGRES_PASSWORD" in read(example).stderr
    done = read(example.replace("POSTGRES_PASSWORD=", "POSTGRES_PASSWORD=made-up"))
    assert done.returncode == 0, done.stderr
    services = json.loads(done.stdout)["services"]
    assert set(services) == {"web", "worker", "long-worker", "beat", "postgres", "redis"}
    assert all(each["healthcheck"]["test"] for each in services.values())
    assert all(each["logging"]["options"]["max-size"] for each in services.values())
    assert [port["host_ip"] for each in services.values() for port in each.get("ports", [])] == [
        "127.0.0.1"
    ]
