"""`stayring count starts` against pandas merely reading the same log, wide and long.

Usage: python benchmarks/logs.py [MEGABYTES]
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import count
from pathlib import Path
from random import Random

MOST_RATIO, MOST_MEGABYTES = 2, 500
UNITS = [f"G{number}" for number in range(1, 21)]
STEP_S, STARTS_A_DAY = 10, 2


def day(is_wide: bool) -> Iterator[str]:
    """Made-up power, with noise both running and stopped. `@` stands for the date."""
    rng = Random(1)
    for second in range(0, 86_400, STEP_S):
        time = f"@ {timedelta(seconds=second)!s:0>8}"
        level = 80 * (second // 21_600 % 2)
        values = [f"{level + rng.gauss(0, 0.3):.3f}" for _unit in UNITS]
        if is_wide:
            yield f"{time},{','.join(values)}\n"
        else:
            yield from (f"{time},{u},{v}\n" for u, v in zip(UNITS, values, strict=True))


def write(path: Path, is_wide: bool, megabytes: float) -> int:
    """Returns the number of days."""
    template = "".join(day(is_wide))
    with path.open("w") as file:
        file.write(f"time,{','.join(UNITS)}\n" if is_wide else "time,tag,value\n")
        days = count()
        while file.tell() < megabytes * 1024**2:
            file.write(template.replace("@", str(date(2020, 1, 1) + timedelta(next(days)))))
    return next(days)


def measure(*command: str) -> tuple[float, float, bytes]:
    """Processor seconds, peak megabytes and the output."""
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout
        output = process.stdout.read()
        _pid, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"Failed: {command}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output


def main(megabytes: float = 1024) -> int:
    missed = False
    stayring = str(Path(sys.executable).with_name("stayring"))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "log.csv")
        read = f"import pandas\nfor _ in pandas.read_csv({str(path)!r}, chunksize=200_000): pass"
        for name in ("wide", "long"):
            days = write(path, name == "wide", megabytes)
            theirs, _peak, _output = measure(sys.executable, "-c", read)
            ours, peak, output = measure(stayring, "count", "starts", str(path), "--format", "json")
            counts = [series["starts"] for series in json.loads(output)["series"]]
            if counts != [STARTS_A_DAY * days] * len(UNITS):
                raise SystemExit(f"Wrong counts: {counts}")
            missed |= ours > MOST_RATIO * theirs or peak > MOST_MEGABYTES
            print(
                f"{name}: {ours:.1f} s, pandas {theirs:.1f} s, {ours / theirs:.2f}×, {peak:.0f} MB"
            )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(*map(float, sys.argv[1:])))
