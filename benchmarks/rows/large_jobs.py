"""Imports and fleet reports: what they cost, and how long a save waits for them."""

import math
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from commands import COPY, cost
from made_up import growing_cracks_file
from people import Person, RefusedError

from rows import Figure, Trial
from rows.saves import visits

ROWS = 20_000
MOST_ROWS = 100_000
PAUSE_SECONDS = 0.5
MOST_WAIT_SECONDS = 2

T = TypeVar("T")


class Inspector:
    """Somebody who keeps saving measurements while a job runs."""

    def __init__(self, person: Person) -> None:
        self.places = visits(person, 10)
        self.places[0].measure_by_api()

    def longest_wait(self, job: Callable[[], T]) -> tuple[float, T]:
        """The seconds that the slowest save took, infinite if one was refused, and the result."""
        done = threading.Event()

        def keep_saving() -> float:
            waits: list[float] = []
            try:
                while not (waits and done.wait(PAUSE_SECONDS)):
                    visit = self.places[len(waits) % len(self.places)]
                    waits.append(visit.measure_by_api().seconds)
            except RefusedError as error:
                print(f"A save was refused: {error}", file=sys.stderr)
                return math.inf
            return max(waits)

        with ThreadPoolExecutor(1) as pool:
            saving = pool.submit(keep_saving)
            try:
                result = job()
            finally:
                done.set()
            return saving.result(), result


def _expect(what: str, found: int, expected: int) -> None:
    if found != expected:
        raise RefusedError(f"{what}: {found:,} instead of {expected:,}.")


def save_during_import(trial: Trial) -> Iterator[Figure]:
    rows = trial.scaled(ROWS)
    table = growing_cracks_file(rows)
    with trial.serving(trial.small_fleet()) as running:
        office, inspector = running.people[0], Inspector(running.people[1])

        def assessed() -> int:
            return office.get("/api/v1/findings/?assessed=true&page_size=1").json()["count"]

        def send(*, preview: bool) -> int:
            options = {"kind": "findings", "new_names": True, "preview": preview}
            status = 200 if preview else 201
            outcome = office.upload("imports", "made-up.csv", table, status, **options).json()
            _expect("Rows created", outcome["created"], rows)
            if not preview:
                running.catch_up()
            return outcome["id"]

        def undo() -> None:
            office.post(f"imports/{record}/undo", {"reason": "Made up"}, 200)
            running.catch_up()

        before = assessed()
        wait, _nothing = inspector.longest_wait(lambda: send(preview=True))
        _expect("Findings after the preview", assessed(), before)
        yield Figure(f"longest save, preview of {rows:,} rows", wait, "s", MOST_WAIT_SECONDS)
        wait, record = inspector.longest_wait(lambda: send(preview=False))
        _expect("Findings after the import", assessed(), before + rows)
        yield Figure("longest save, their import", wait, "s", MOST_WAIT_SECONDS)
        wait, _nothing = inspector.longest_wait(undo)
        _expect("Findings after the undo", assessed(), before)
        yield Figure("longest save, its undo", wait, "s", MOST_WAIT_SECONDS)


def import_findings(trial: Trial) -> Iterator[Figure]:
    rows = trial.scaled(MOST_ROWS)
    store = trial.store(growing_cracks_file(rows))
    copy = min(cost("-c", COPY, store.table, store=store.folder) for _ in range(5))
    yield Figure(f"{rows:,} findings: processor time", store.import_cost.seconds, "s")
    yield Figure("by the clock", store.import_cost.by_the_clock, "s")
    yield Figure("times a plain copy to JSON", store.import_cost.seconds / copy.seconds, most=30)


def fleet_report(trial: Trial) -> Iterator[Figure]:
    yield from _fleet_report(trial, trial.scaled(ROWS))


def largest_fleet_report(trial: Trial) -> Iterator[Figure]:
    """Version 0.2.0 is left out, as it would need about 4 GB."""
    if not trial.is_baseline:
        yield from _fleet_report(trial, trial.scaled(MOST_ROWS))


def _fleet_report(trial: Trial, findings: int) -> Iterator[Figure]:
    with trial.serving(growing_cracks_file(findings)) as running:
        office, inspector = running.people[0], Inspector(running.people[1])
        [owner] = office.listed("organisations")

        def draft() -> float:
            answer = office.post("reports", {"organisation": owner["id"]}, 202)
            running.rendered(answer.json()["id"])
            return answer.seconds

        start = running.processor_seconds()
        with running.memory() as memory:
            wait, seconds = inspector.longest_wait(draft)
        yield Figure(f"{findings:,} findings: the answer 202", seconds, "s", most=1)
        yield Figure("longest save until the PDF is ready", wait, "s", MOST_WAIT_SECONDS)
        yield Figure("peak memory", memory.peak, "MB", most=500)
        yield Figure("processor time, with the saves", running.processor_seconds() - start, "s")
