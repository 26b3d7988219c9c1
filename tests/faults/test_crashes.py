"""Nothing is lost when processes die. STAYRING_FAULT_ROUNDS and STAYRING_FAULT_SEED vary it."""

import json
import os
import random
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.faults.servers import own_servers
from tests.faults.writers import BATCH_ROWS, Writers, findings_csv
from tests.service import Service

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="It needs SIGKILL and fork")

ROUNDS = int(os.environ.get("STAYRING_FAULT_ROUNDS", "0"))
SEED = int(os.environ.get("STAYRING_FAULT_SEED", "1"))


class Site:
    """A running service, its writers, and the ways to break it."""

    def __init__(self, service, database=None, broker=None):
        self.service, self.database, self.broker = service, database, broker
        self.random = random.Random(SEED)
        self.writers = Writers(service, **self.inside("prepare()"))
        self.start_web()
        self.faults = [self.kill_web]
        if broker:
            self.worker = service.spawn("worker", "--concurrency", "1")
            # In this order, the worker that has to catch up has outlived both servers.
            self.faults += [self.kill_worker, self.restart_database, self.kill_broker]

    def inside(self, call):
        code = f"""
            import json, sys
            sys.path.append({str(Path(__file__).parents[2])!r})
            from tests.faults import inside
            print(json.dumps(inside.{call}))
        """
        return json.loads(self.service.python(code))

    def start_web(self):
        processes = "2" if self.broker else "1"
        self.web = self.service.spawn("serve", "--port", "0", "--processes", processes)

    def kill_web(self):
        self.service.port = None
        _kill(self.web)
        self.start_web()

    def kill_worker(self):
        _kill(self.worker)
        self.worker = self.service.spawn("worker", "--concurrency", "1")

    def restart_database(self):
        self.database.stop(self.random.choice(["fast", "immediate"]))
        assert self.service.request("GET", "/api/v1/units/", token="a" * 64).status == 503
        self.database.start()

    def kill_broker(self):
        self.broker.kill()
        # Its rendering cannot be queued, yet it must be acknowledged.
        self.writers.issue_report()
        self.broker.start()

    def write_through(self, fault):
        writers, over = self.writers, threading.Event()

        def post_findings(twins):
            writers.post_finding(twins)
            while not over.wait(0.2):
                writers.post_finding(twins)

        with ThreadPoolExecutor(5) as pool:
            jobs = [pool.submit(post_findings, twins) for twins in (1, 2)]
            bulk = (writers.change_large_unit, writers.import_batch, writers.issue_report)
            jobs += map(pool.submit, bulk)
            try:
                time.sleep(self.random.uniform(0, 1.5))
                fault()
            finally:
                over.set()
        for job in jobs:
            job.result()


def _kill(process):
    """With the children in its group, which the service made for it."""
    assert process.popen.poll() is None, process.output
    os.killpg(process.popen.pid, signal.SIGKILL)
    process.popen.wait()


@pytest.fixture(scope="module", params=["embedded", "production"])
def site(request, tmp_path_factory):
    with ExitStack() as stack:
        servers = stack.enter_context(own_servers()) if request.param == "production" else ()
        urls = dict(zip(("DATABASE_URL", "REDIS_URL"), (s.url for s in servers), strict=False))
        service = stack.enter_context(Service(tmp_path_factory.mktemp("faults"), **urls))
        yield Site(service, *servers)


def test_every_acknowledged_write_is_there_once(site):
    writers = site.writers
    writers.post_finding(twins=4)
    faults = site.random.choices(site.faults, k=max(ROUNDS - len(site.faults), 0)) + site.faults
    for fault in faults:
        site.write_through(fault)
    issued = len(writers.reports)
    stored = site.inside("settled()")
    if stored["without_pdf"]:
        # A fault between a claim and its answer leaves the claim to lapse.
        stored = site.inside("settled()")
    assert stored == {
        "findings": sorted(writers.findings),
        "changes": sorted(writers.changes),
        "imports": sorted(writers.imports),
        "imported": BATCH_ROWS * len(faults),
        "reports": sorted(writers.reports),
        "serials": list(range(1, issued + 1)),
        "issues": issued,
        "signatures": issued,
        "pdfs": issued,
        "without_pdf": [],
        "stale": 0,
        "unassessed": 0,
    }
    site.service.run("audit", "check")
    print(f"{len(faults)} rounds, {len(writers.findings)} findings, {issued} reports")
    print(dict(writers.seen))


def test_a_killed_import_leaves_all_of_its_rows_or_none(site):
    assert site.inside("rows_left_by_killed_imports(20)") == [0, 20]


@pytest.mark.parametrize("site", ["embedded"], indirect=True)
def test_a_command_writes_while_the_service_does(site):
    file = site.service.folder / "beside.csv"
    file.write_text(findings_csv("Beside", 20))
    with ThreadPoolExecutor(1) as pool:
        command = pool.submit(site.service.run, "import", "findings", file, "--new-names")
        while not command.done():
            site.writers.post_finding()
            time.sleep(0.1)
    command.result()
    units = site.writers.send("units/?name=Beside", {}, method="GET")["results"]
    found = site.writers.send(f"findings/?unit={units[0]['id']}", {}, method="GET")
    assert found["count"] == 20
