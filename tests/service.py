"""The real service, as subprocesses on a free loopback port, on either set-up.

Use the `service` fixture for both set-ups in turn, or `embedded` or `production` for one.
"""

import json
import os
import re
import signal
import subprocess
import sys
import textwrap
import time
import uuid
from contextlib import suppress
from http.client import HTTPConnection
from pathlib import Path
from typing import NamedTuple

import psycopg
import pytest
import redis

from tests import preloaded

__all__ = ["embedded", "production", "service"]

COMMAND = [sys.executable, "-P", "-m", "stayring"]
PATIENCE_SECONDS = 60

_NOT_INHERITED = ("STAYRING_", "DATABASE_URL", "REDIS_URL", "DJANGO_SETTINGS_MODULE")
_READY = {
    "serve": "Serving at",
    "demo": "Serving at",
    "worker": "The worker is ready",
    "beat": "The timer is running",
}


class Response(NamedTuple):
    status: int
    content: bytes

    def json(self):
        return json.loads(self.content)


class Process(NamedTuple):
    popen: subprocess.Popen
    log: Path

    @property
    def output(self):
        return self.log.read_text(encoding="utf-8")

    def stop(self, how=signal.SIGTERM):
        self.popen.send_signal(how)
        return self.popen.wait(PATIENCE_SECONDS)


class Service:
    """One store, and the processes that run on it."""

    def __init__(self, folder, **environment):
        self.folder = folder
        self.environment = {
            **{key: text for key, text in os.environ.items() if not key.startswith(_NOT_INHERITED)},
            "STAYRING_DATA": str(folder / "store"),
            "STAYRING_WEB_PROCESSES": "1",
            **environment,
        }
        self.has_broker = "REDIS_URL" in environment
        self.executable = sys.executable
        self.processes = []
        self.port = None

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for process in self.processes:
            # The group, because a worker has children.
            with suppress(ProcessLookupError):
                if process.popen.poll() is None:
                    os.killpg(process.popen.pid, signal.SIGKILL)
            process.popen.wait()

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    @property
    def command(self):
        return [self.executable, *COMMAND[1:]]

    def run(self, *arguments, stdin="", status=0, **environment):
        """Run a command to its end."""
        return self._finish([*self.command, *map(str, arguments)], stdin, status, environment)

    def json(self, *arguments, **options):
        return json.loads(self.run(*arguments, "--format", "json", **options).stdout)

    def python(self, code):
        """Run code on the open store, and return what it prints."""
        script = "from stayring.store import open_store\nopen_store()\n" + textwrap.dedent(code)
        return self._finish([self.executable, "-P", "-c", script], "", 0, {}).stdout

    def start(self, **environment):
        """Start all that the set-up needs, and return the process that runs the tasks."""
        process = self.spawn("serve", "--port", "0", **environment)
        if self.has_broker:
            process = self.spawn("worker", "--concurrency", "2", **environment)
        return process

    def spawn(self, command, *arguments, **environment):
        """Start one long-running command, and wait until it says that it is ready."""
        log = self.folder / f"{command}-{len(self.processes)}.log"
        popen = preloaded.start(
            [*self.command, command, *arguments],
            cwd=self.folder,
            env=self.environment | environment,
            stdout=log,
            stderr=log,
        )
        process = Process(popen, log)
        self.processes.append(process)
        self.wait_until(lambda: _READY[command] in process.output or popen.poll() is not None)
        assert popen.poll() is None, process.output
        if address := re.search(r"Serving at http://127\.0\.0\.1:(\d+)/", process.output):
            self.port = int(address[1])
        return process

    def request(self, method, path, body=None, *, token=None):
        headers = {"Content-Type": "application/json"}
        if token:
            headers["Authorization"] = f"Bearer {token}"
        connection = HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_SECONDS)
        try:
            connection.request(method, path, None if body is None else json.dumps(body), headers)
            response = connection.getresponse()
            return Response(response.status, response.read())
        finally:
            connection.close()

    def wait_until(self, condition, seconds=PATIENCE_SECONDS):
        """Return the condition's first true value, or fail with every process's output."""
        deadline = time.monotonic() + seconds
        while not (value := condition()):
            if time.monotonic() > deadline:
                logs = "\n".join(f"{each.log.name}:\n{each.output}" for each in self.processes)
                pytest.fail(f"Still waiting after {seconds} s.\n{logs}")
            time.sleep(0.05)
        return value

    def _finish(self, command, stdin, status, environment):
        done = preloaded.run(
            command,
            cwd=self.folder,
            env=self.environment | environment,
            stdin=stdin,
            timeout=2 * PATIENCE_SECONDS,
        )
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr, done.stderr
        return done


@pytest.fixture
def embedded(tmp_path):
    with Service(tmp_path) as service:
        yield service


@pytest.fixture
def production(tmp_path, postgres_url, redis_url):
    name = f"stayring_{uuid.uuid4().hex}"
    with psycopg.connect(postgres_url, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
    with redis.Redis.from_url(redis_url) as broker:
        broker.flushdb()
    database_url = f"{postgres_url.rpartition('/')[0]}/{name}"
    with Service(tmp_path, DATABASE_URL=database_url, REDIS_URL=redis_url) as service:
        yield service


@pytest.fixture(params=["embedded", "production"])
def service(request):
    return request.getfixturevalue(request.param)
