"""Reassessing a fleet on PostgreSQL, with one worker and with two.

    python benchmarks/workers.py [UNITS]

The whole fleet has one owner, which is the hard case: an owner's writes take turns.
"""

import math
import os
import signal
import sys
import time
from functools import partial

import psycopg
from made_up import findings_file
from set_ups import PRESENT, Service, Stores

GOAL = 1.5
ROUNDS = 3
QUEUE = "quick"
#: How each cause makes every location stale.
CAUSES = {
    "a change of facts": "stale_since = now(), revision = revision + 1",
    "a new method": "assessed_method = 'earlier'",
}
_SWEEP = "from assessments.tasks import sweep; sweep()"
_BUSY = """
    SELECT count(*) FROM pg_stat_activity
    WHERE backend_type = 'client backend' AND state != 'idle' AND pid != pg_backend_pid()
"""
_WAITING = """
    SELECT EXISTS (
        SELECT FROM plants_location WHERE stale_since IS NOT NULL OR assessed_method = 'earlier'
    )
"""


def seconds_to_reassess(service: Service, workers: list, change: str) -> float:
    """The workers are paused while the tasks are queued, so that only their work is timed."""
    with psycopg.connect(service.environment["DATABASE_URL"], autocommit=True) as database:

        def finished() -> bool:
            time.sleep(0.05)
            return not database.execute(_WAITING).fetchone()[0]

        # A worker that is paused in a transaction would keep the owner's lock from the sweep.
        time.sleep(2)
        service.wait_until(lambda: not database.execute(_BUSY).fetchone()[0])
        _signal(workers, signal.SIGSTOP)
        database.execute(f"UPDATE plants_location SET {change}")
        database.execute("VACUUM ANALYZE")
        service.python(_SWEEP)
        start = time.perf_counter()
        _signal(workers, signal.SIGCONT)
        service.wait_until(finished, seconds=900)
        return time.perf_counter() - start


def _signal(workers: list, how: signal.Signals) -> None:
    for worker in workers:
        os.killpg(worker.popen.pid, how)


def main() -> None:
    units = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    seconds = {cause: [math.inf, math.inf] for cause in CAUSES}
    with Stores() as stores, stores.copy(PRESENT, "production", findings_file(units)) as service:
        start = partial(service.spawn, "worker", "--queue", QUEUE, "--concurrency", "1")
        first = start()
        # The best of each, in turns, so that a busy spell slows one and two alike.
        for _ in range(ROUNDS):
            for count in (1, 2):
                workers = [first, start()] if count == 2 else [first]
                for cause, change in CAUSES.items():
                    taken = seconds_to_reassess(service, workers, change)
                    seconds[cause][count - 1] = min(seconds[cause][count - 1], taken)
            workers[1].stop()
    for cause, (one, two) in seconds.items():
        print(
            f"{units:,} units after {cause}: one worker {one:.1f} s, two {two:.1f} s, "
            f"{one / two:.2f} times as fast; the goal is {GOAL}"
        )
    sys.exit(any(one / two < GOAL for one, two in seconds.values()))


if __name__ == "__main__":
    main()
