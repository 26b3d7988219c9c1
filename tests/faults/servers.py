"""A PostgreSQL and a Redis of the fault test's own, which it may stop and start."""

import os
import shutil
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from tests.servers import _postgres_folder, free_port, require


class Postgres:
    def __init__(self, folder):
        self.programs = require(_postgres_folder(), "PostgreSQL")
        self.folder, self.port = folder, free_port()
        self.url = f"postgres://postgres@127.0.0.1:{self.port}/postgres"
        self.user = "postgres" if os.geteuid() == 0 else None
        if self.user:
            shutil.chown(folder, self.user)
        self._run("initdb", "-U", "postgres", "-Atrust", "-EUTF8", "--no-locale", "--no-sync")

    def start(self):
        # The machine itself stays up, so what was written survives without fsync.
        settings = f"-h 127.0.0.1 -p {self.port} -k {self.folder} -c fsync=off"
        self._run("pg_ctl", "-l", self.folder / "log", "-o", settings, "-w", "start")

    def stop(self, mode="immediate", check=True):
        self._run("pg_ctl", "-m", mode, "-w", "stop", check=check)

    def _run(self, program, *arguments, check=True):
        command = [self.programs / program, "-D", self.folder / "data", *arguments]
        subprocess.run(command, user=self.user, cwd=self.folder, capture_output=True, check=check)


class Redis:
    """It saves nothing, so each kill loses every queued task."""

    def __init__(self, folder):
        self.program = require(shutil.which("redis-server"), "Redis")
        self.folder, self.port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.process = None

    def start(self):
        command = [self.program, "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        log = self.folder / "redis.log"
        with log.open("w") as output:
            self.process = subprocess.Popen(command, cwd=self.folder, stdout=output)
        while "Ready to accept connections" not in log.read_text():
            assert self.process.poll() is None, log.read_text()
            time.sleep(0.02)

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait()


@contextmanager
def own_servers():
    with tempfile.TemporaryDirectory(prefix="stayring-faults-") as folder:
        broker, database = Redis(Path(folder)), Postgres(Path(folder))
        try:
            database.start()
            broker.start()
            yield database, broker
        finally:
            broker.kill()
            database.stop(check=False)
