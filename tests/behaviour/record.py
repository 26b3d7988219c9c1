"""Records what the product says, to show that a refactoring changes none of it.

    python -m tests.behaviour.record BEFORE    # on the old commit
    python -m tests.behaviour.record AFTER     # on the new one
    diff -r BEFORE AFTER

It upgrades the demo store of version 0.2.0 under a fixed clock, and does a day's work in it. It
uses only commands, addresses and tables, so that it runs unchanged wherever the code moves.
"""

import io
import json
import logging
import os
import re
import sys
import tempfile
import zipfile
from collections import Counter, deque
from datetime import UTC, datetime, timedelta
from html import unescape
from pathlib import Path
from unittest.mock import patch
from urllib.parse import quote, urldefrag, urljoin, urlsplit

import time_machine
from pypdfium2 import PdfDocument
from typer.testing import CliRunner

TESTS = Path(__file__).parents[1]
START = datetime(2027, 3, 1, 9, tzinfo=UTC)
ROLES = ("inspector", "planner", "engineer", "administrator", "regulator")
OWNER = "Demo Mountain Power (made up)"
PAGES_A_ROUTE = 2
V1 = "/api/v1/"
TABLES = {
    "audit": "SELECT sequence, action, seal FROM accounts_auditevent ORDER BY id",
    "fingerprints": "SELECT measurement_id, fingerprint FROM assessments_assessment ORDER BY id",
    "webhook bodies": "SELECT kind, body FROM reports_delivery ORDER BY id",
}
#: Tokens and keys that are drawn at random.
RANDOM = re.compile(
    r'(?<=name="csrfmiddlewaretoken" value=")[^"]+|(?<=name="once" value=")[^"]+'
    r'|(?<=CSRFToken": ")[^"]+|(?<![0-9a-f])[0-9a-f]{32}\b'
    r"|\b[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}\b"
)


class Recorder:
    def __init__(self, out, scratch, clock):
        self.out, self.scratch, self.clock = out, scratch, clock
        #: The SHA-256 of the new draft's PDF, whose signature is random.
        self.signed_anew = None

    def keep(self, group, name, content):
        path = self.out / group / f"{quote(name, safe=' ')[:200]}.txt"
        path.parent.mkdir(parents=True, exist_ok=True)
        text = as_text(content).replace(str(self.scratch), "SCRATCH").replace(str(TESTS), "TESTS")
        text = text.replace(self.signed_anew, "SIGNED") if self.signed_anew else text
        path.write_text(RANDOM.sub("RANDOM", text), encoding="utf-8")

    def run(self, line, *, writes=None):
        from stayring.cli import app

        self.clock.shift(timedelta(minutes=1))
        arguments = [each.format(tests=TESTS, scratch=self.scratch) for each in line.split("|")]
        done = CliRunner().invoke(app, arguments, catch_exceptions=False)
        self.keep("commands", line, f"{done.exit_code}\n{done.stdout}\n{done.stderr}".encode())
        if writes:
            self.keep("files", writes, (self.scratch / writes).read_bytes())

    def post(self, role, path, body=None):
        self.clock.shift(timedelta(minutes=1))
        response = client_of(role).post(V1 + path, body or {}, content_type="application/json")
        assert response.status_code < 300, response.text
        return response.json()

    def crawl(self, role):
        """Every route that a link leads to, from the fleet page and from the API's schema."""
        from django.urls import resolve

        client, visits, seen = client_of(role), Counter(), set()
        schema = client.get(f"{V1}schema/?format=json")
        self.keep("files", "OpenAPI schema", schema.content)
        paths = schema.json()["paths"]
        readable = [path for path, methods in paths.items() if "get" in methods]
        waiting = deque(["/", *(path for path in readable if "{" not in path)])
        while waiting:
            address = waiting.popleft()
            route = resolve(urlsplit(address).path).route
            if address in seen or visits[route] >= PAGES_A_ROUTE or "two-factor" in route:
                continue
            seen.add(address)
            visits[route] += 1
            response = client.get(address)
            content = response.getvalue()
            self.keep(role, f"{address} {response.status_code}", content)
            waiting += links_in(address, response.get("Content-Type", ""), content, readable)

    def tables(self):
        from django.db import connection

        with connection.cursor() as cursor:
            for name, query in TABLES.items():
                rows = cursor.execute(query).fetchall()
                self.keep("tables", name, "\n".join(map(str, rows)).encode())


def client_of(role):
    from django.contrib.auth import get_user_model
    from django.test import Client

    client = Client(headers={"host": "localhost"})
    client.force_login(get_user_model().objects.get(username=role))
    return client


def links_in(address, content_type, content, api_paths):
    if content_type.startswith("text/html"):
        found = re.findall(r'(?:href|hx-get)="([/?][^"]*)"', content.decode())
        links = (urldefrag(urljoin(address, unescape(each))).url for each in found)
        return [each for each in links if not each.startswith("/static/")]
    answer = json.loads(content) if content_type == "application/json" else None
    first = isinstance(answer, dict) and (answer.get("results") or [{}])[0].get("id")
    details = (path.replace("{id}", str(first)) for path in api_paths if first)
    return [path for path in details if path.startswith(f"{address}{first}/") and "{" not in path]


def as_text(content):
    if content.startswith(b"%PDF"):
        return "\f".join(page.get_textpage().get_text_range() for page in PdfDocument(content))
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return "\n".join(
                f"{name}\n{as_text(archive.read(name))}" for name in archive.namelist()
            )
    try:
        return json.dumps(json.loads(content), indent=1, ensure_ascii=False)
    except ValueError:
        return content.decode(errors="backslashreplace")


def a_days_work(recorder):
    from django.conf import settings

    from stayring.celery import app

    run, post = recorder.run, recorder.post
    run("restore|{tests}/stores/0.2.0/backup.zip")
    run("upgrade|--format|json")
    owners = client_of("administrator").get(f"{V1}organisations/").json()["results"]
    owner = next(each for each in owners if each["name"] == OWNER)
    # Nothing is sent to it, since no task that delivers is run.
    post("administrator", "webhooks/", {"organisation": owner["id"], "url": "http://127.0.0.1:9/"})
    into = f"--organisation|{OWNER}|--format|json"
    for name in ("histories", "findings"):
        run(f"import|findings|{{tests}}/cases/{name}.csv|--dry-run|{into}")
    run(f"import|findings|{{tests}}/cases/histories.csv|--complete|--new-names|{into}")
    unit = client_of("engineer").get(f"{V1}units/").json()["results"][0]
    post("planner", "readings/", {"unit": unit["id"], "date": "2027-02-28", "starts": 99_000})
    draft = post("planner", "reports/", {"unit": unit["id"]})
    recorder.signed_anew = client_of("planner").get(f"{V1}reports/{draft['id']}/").json()["sha256"]
    reports = client_of("regulator").get(f"{V1}reports/").json()["results"]
    issued = next(each for each in reports if each["pdf"] and not each["superseded_by"])
    for role, kind in (("regulator", "question"), ("planner", "answer"), ("regulator", "return")):
        post(role, "reviews/", {"report": issued["id"], "kind": kind, "text": "Made up"})
    app.loader.import_default_modules()
    app.tasks[settings.CELERY_BEAT_SCHEDULE["give notice of duties"]["task"]]()
    with patch.object(app.tasks[delivering_task(app)], "run"):
        app.tasks[settings.CELERY_BEAT_SCHEDULE["send what is waiting"]["task"]]()


def delivering_task(app):
    return next(name for name in app.tasks if name.endswith(".send_deliveries"))


def every_command(recorder):
    unit = "--plant|Demo Falls|--unit|G1"
    for name in ("findings", "histories", "fleet"):
        recorder.run(f"assess|{{tests}}/cases/{name}.csv")
        recorder.run(f"assess|{{tests}}/cases/{name}.csv|--working|--format|json")
    recorder.run("risk|{tests}/cases/findings.csv|--starts|5000|--samples|200|--format|json")
    for line in ("findings", "schedule", "imports", "audit|check"):
        for form in ("table", "json", "csv"):
            recorder.run(f"{line}|--format|{form}")
    for line, file in (
        (f"report|{unit}|--out", "unit.pdf"),
        (f"report|--fleet|--organisation|{OWNER}|--out", "fleet.pdf"),
        (f"field-sheet|{unit}|--out", "sheet.pdf"),
        ("work-orders", "orders.csv"),
        ("schedule|--ics", "schedule.ics"),
        (f"export|findings|--organisation|{OWNER}", "findings.csv"),
    ):
        recorder.run(f"{line}|{{scratch}}/{file}", writes=file)


def main():
    out = Path(sys.argv[1]).resolve()
    out.mkdir()
    logging.disable(logging.WARNING)
    with tempfile.TemporaryDirectory() as scratch, time_machine.travel(START, tick=False) as clock:
        for name in [each for each in os.environ if each.startswith("STAYRING_")]:
            del os.environ[name]
        os.environ |= dict.fromkeys(("DATABASE_URL", "REDIS_URL", "EMAIL_URL"), "") | {
            "STAYRING_DATA": f"{scratch}/store",
            "STAYRING_WEBHOOK_ALLOW": "127.0.0.1/32",
            "STAYRING_RATE_LIMITS": "pages=0,api=0",
        }
        recorder = Recorder(out, Path(scratch), clock)
        a_days_work(recorder)
        recorder.tables()
        every_command(recorder)
        for role in ROLES:
            recorder.crawl(role)
    print(f"Recorded {sum(1 for _file in out.rglob('*.txt'))} answers in {out}.")


if __name__ == "__main__":
    main()
