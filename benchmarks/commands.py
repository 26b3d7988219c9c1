"""Runs Python as a whole process, and says what that cost."""

import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryFile
from typing import NamedTuple

#: Ten times the rows may take this many times as long.
GOAL_SCALING = 12
#: A plain copy of a CSV file to JSON, which shows how fast the machine is just now.
COPY = """
import csv, json, sys
with open(sys.argv[1], encoding="utf-8", newline="") as file:
    sys.stdout.write(json.dumps(list(csv.DictReader(file))))
"""


class Cost(NamedTuple):
    #: Processor time, which other programs disturb less than the clock's.
    seconds: float
    #: Of the largest process.
    megabytes: float
    by_the_clock: float

    def __str__(self) -> str:
        times = f"{self.seconds:.2f} s ({self.by_the_clock:.2f} s by the clock)"
        return f"{times}, {self.megabytes:,.0f} MB"


def cost(*arguments: object, store: Path, **variables: str) -> Cost:
    own_store = {"STAYRING_DATA": str(store), "DATABASE_URL": "", "REDIS_URL": ""}
    # An installed package has its bytecode, so compiling is no part of a start.
    environment = os.environ | own_store | {"PYTHONDONTWRITEBYTECODE": ""} | variables
    command = [sys.executable, *map(str, arguments)]
    started = time.perf_counter()
    with TemporaryFile("w+") as said:
        process = subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=said)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            said.seek(0)
            raise SystemExit(f"{' '.join(command)} failed:\n{said.read()}")
    return Cost(
        usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, time.perf_counter() - started
    )


def print_scaling(tenth: Cost, whole: Cost) -> None:
    ratio = whole.seconds / tenth.seconds
    print(f"A tenth of the rows: {tenth}")
    print(f"Ten times the rows: {ratio:.1f} times the time (goal: at most {GOAL_SCALING})")
