"""A running service as seen from outside: its processes' time and memory, and its backlog.

The figures come from Linux's /proc. They cover web processes and workers, but not the servers of
PostgreSQL and Redis.
"""

import os
import re
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psycopg
from people import PATIENCE_SECONDS, Person, RefusedError
from set_ups import Service, Version

#: A service that uses less of a core than this has nothing to do.
IDLE_SHARE = 0.1


@dataclass
class Memory:
    """The megabytes of the process that took most."""

    peak: float = 0
    #: How far a process rose above what it held at the start.
    rise: float = 0


@dataclass
class Running:
    service: Service
    version: Version
    people: list[Person]

    def processor_seconds(self) -> float:
        """The user and system time of every process, and of its children that have ended."""
        ticks = sum(int(each) for _folder, fields in self._processes() for each in fields[11:15])
        return ticks / os.sysconf("SC_CLK_TCK")

    def load(self, seconds: float) -> float:
        """The share of one core that the service uses in the next seconds."""
        before = self.processor_seconds()
        time.sleep(seconds)
        return (self.processor_seconds() - before) / seconds

    @contextmanager
    def memory(self) -> Iterator[Memory]:
        """Watch the block. It samples, since a process may start and end within the block."""
        before, memory, done = self._megabytes("VmRSS"), Memory(), threading.Event()

        def watch() -> None:
            last = False
            while not last:
                last = done.wait(0.25)
                for process, peak in self._megabytes("VmHWM").items():
                    memory.peak = max(memory.peak, peak)
                    memory.rise = max(memory.rise, peak - before.get(process, 0))

        watcher = threading.Thread(target=watch)
        watcher.start()
        try:
            yield memory
        finally:
            done.set()
            watcher.join()

    def catch_up(self) -> None:
        """Wait until every location is assessed, and the histories have every change so far."""
        stale = "SELECT 1 FROM plants_location WHERE stale_since IS NOT NULL AND voided_at IS NULL"
        backlog = self.version.backlog_table
        with self._database() as database:

            def wait_for_none(query: str) -> None:
                def is_empty() -> bool:
                    time.sleep(0.2)
                    return not database.execute(f"{query} LIMIT 1").fetchall()

                self.service.wait_until(is_empty, PATIENCE_SECONDS)

            wait_for_none(stale)
            # Later marks do not count, as somebody may be saving all the while.
            [[last]] = database.execute(f"SELECT max(id) FROM {backlog}").fetchall()
            wait_for_none(f"SELECT 1 FROM {backlog} WHERE id <= {last or 0}")

    def settle(self) -> None:
        """Wait until the service is idle. Work that waits for a timer may be left."""
        self.service.wait_until(lambda: self.load(0.5) < IDLE_SHARE, PATIENCE_SECONDS)

    @contextmanager
    def write_lock_held(self, seconds: float) -> Iterator[None]:
        """Hold the owner's lock as a long write would, until the block or the time ends."""
        with self._database() as database:
            if isinstance(database, sqlite3.Connection):
                database.execute("BEGIN IMMEDIATE")
            else:
                database.execute("BEGIN")
                database.execute("SELECT FROM accounts_organisation FOR NO KEY UPDATE")
            timer = threading.Timer(seconds, database.rollback)
            timer.start()
            try:
                yield
            finally:
                timer.cancel()
                timer.join()

    def rendered(self, report: int) -> bytes:
        """Wait for a report's PDF."""
        person, address = self.people[0], f"/api/v1/reports/{report}/"

        def has_ended() -> bool:
            time.sleep(0.5)
            return person.get(address).json()["state"] in ("ready", "failed")

        self.service.wait_until(has_ended, PATIENCE_SECONDS)
        pdf = person.get(f"{address}pdf/").content
        if not pdf.startswith(b"%PDF"):
            raise RefusedError(f"Report {report} is no PDF.")
        return pdf

    def check_logs(self) -> None:
        for process in self.service.processes:
            if "Traceback" in process.output:
                raise RefusedError(f"{process.log.name}: {process.output[-2000:]}")

    def _database(self) -> closing[Any]:
        if url := self.service.environment.get("DATABASE_URL"):
            return closing(psycopg.connect(url, autocommit=True))
        [file] = Path(self.service.environment["STAYRING_DATA"]).glob("*.sqlite3")
        return closing(sqlite3.connect(file, timeout=60, check_same_thread=False))

    def _processes(self) -> Iterator[tuple[Path, list[str]]]:
        """Each process's folder, and the fields of its `stat` that follow its name."""
        sessions = {process.popen.pid for process in self.service.processes}
        for folder in Path("/proc").glob("[0-9]*"):
            with suppress(FileNotFoundError, ProcessLookupError):
                if os.getsid(int(folder.name)) in sessions:
                    yield folder, (folder / "stat").read_text().rpartition(")")[2].split()

    def _megabytes(self, key: str) -> dict[Path, float]:
        found = {}
        for folder, _fields in self._processes():
            with suppress(FileNotFoundError, ProcessLookupError):
                if line := re.search(rf"{key}:\s+(\d+)", (folder / "status").read_text()):
                    found[folder] = int(line[1]) / 1024
        return found
