"""Time `stayring assess` as a whole process, beside a plain copy of the same CSV to JSON.

Run as: python benchmarks/assess.py [--rows N] [--repeats N]
"""

import argparse
import csv
import random
import tempfile
from pathlib import Path

from commands import COPY, Cost, cost, print_scaling

FLEET = Path(__file__).parent.parent / "tests" / "cases" / "fleet.csv"
GOAL_RATIO = 6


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


def best_costs(commands: list[list[object]], repeats: int, store: Path) -> list[Cost]:
    """The commands take turns, so that a busy spell slows them all alike."""
    rounds = [[cost(*command, store=store) for command in commands] for _ in range(repeats)]
    return [min(costs) for costs in zip(*rounds, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=100_000)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        store = Path(folder, "store")
        few, some, many = (Path(folder, f"{name}.csv") for name in ("few", "some", "many"))
        for path, count in ((few, 10), (some, options.rows // 10), (many, options.rows)):
            write_findings(path, count)
        assess = ["-m", "stayring", "assess"]
        cost(*assess, few, store=store)  # Leaves the bytecode.
        commands: list[list[object]] = [
            [*assess, few],
            [*assess, some, "--format", "json"],
            [*assess, many, "--format", "json"],
            ["-c", COPY, many],
        ]
        ten, tenth, whole, copy = best_costs(commands, options.repeats, store)
    print(f"10 findings to a table, with start-up: {ten} (goal: under 1 s)")
    print(f"{options.rows:,} findings to JSON: {whole} (goal for 100,000: 1,000 MB)")
    print(f"Copying them to JSON: {copy}")
    print(f"Ratio: {whole.seconds / copy.seconds:.1f} (goal: at most {GOAL_RATIO})")
    print_scaling(tenth, whole)


if __name__ == "__main__":
    main()
