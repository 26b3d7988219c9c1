"""Time `stayring assess` as a whole process, beside a plain copy of the same CSV to JSON.

Run as: python benchmarks/assess.py [--rows N] [--repeats N]
"""

import argparse
import csv
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

FLEET = Path(__file__).parent.parent / "tests" / "cases" / "fleet.csv"
GOAL_RATIO = 6

COPY = """
import csv, json, sys
with open(sys.argv[1], encoding="utf-8", newline="") as file:
    sys.stdout.write(json.dumps(list(csv.DictReader(file))))
"""


def write_findings(path: Path, count: int) -> None:
    """The made-up fleet over and over, at new plants and with new lengths, so no row repeats."""
    with FLEET.open(encoding="utf-8", newline="") as file:
        fleet = list(csv.DictReader(file))
    scatter = random.Random(1)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, fleet[0])
        writer.writeheader()
        for index in range(count):
            copy, place = divmod(index, len(fleet))
            row = fleet[place]
            length = round(float(row["length_mm"]) * scatter.uniform(0.8, 1.2), 2)
            plant = f"{row['plant']}.{copy}"
            writer.writerow(row | {"id": f"F{index}", "plant": plant, "length_mm": length})


def best_seconds(commands: list[list[str]], repeats: int) -> list[float]:
    """Processor time, which other programs disturb less than the clock's. Commands take turns."""

    def used() -> float:
        times = os.times()
        return times.children_user + times.children_system

    def seconds(arguments: list[str]) -> float:
        start = used()
        quiet = subprocess.DEVNULL
        subprocess.run([sys.executable, *arguments], stdout=quiet, stderr=quiet, check=True)
        return used() - start

    rounds = [[seconds(command) for command in commands] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=100_000)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        few, many = Path(folder, "few.csv"), Path(folder, "many.csv")
        write_findings(few, 10)
        write_findings(many, options.rows)
        assess = ["-m", "stayring", "assess"]
        small, large, copy = best_seconds(
            [
                [*assess, str(few)],
                [*assess, str(many), "--format", "json"],
                ["-c", COPY, str(many)],
            ],
            options.repeats,
        )
    print(f"10 findings to a table, with start-up: {small:.2f} s (goal: under 1 s)")
    print(f"{options.rows:,} findings to JSON: {large:.2f} s; copying them to JSON: {copy:.2f} s")
    print(f"Ratio: {large / copy:.1f} (goal: at most {GOAL_RATIO})")


if __name__ == "__main__":
    main()
