"""Time `stayring import findings` as a whole process, into an empty SQLite store.

Run as: python benchmarks/import_findings.py [--rows N]
"""

import argparse
import random
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from commands import COPY, Cost, cost, print_scaling

HEADER = (
    "id,plant,unit,turbine,commissioned,inspected,location,zone,thickness_mm,steel,method,"
    "length_mm,depth_mm,position_mm,starts_per_year"
)


def made_up_fleet(findings: int) -> str:
    """A hundred findings to a unit, and two to a location."""
    chance = random.Random(1)
    rows = (
        f"F{n},Plant {n // 400},G{n // 100 % 4},francis,1975,2025-06-12,Weld {n // 2},A,50,"
        f"TTStE36,UT,{chance.uniform(5, 70):.1f},{chance.uniform(1, 18):.1f},"
        f"{chance.uniform(0, 900):.0f},300"
        for n in range(findings)
    )
    return "\n".join([HEADER, *rows])


def import_cost(store: Path, rows: int, *options: str) -> Cost:
    file = store.with_name("made-up.csv")
    file.write_text(made_up_fleet(rows))
    return cost("-m", "stayring", "import", "findings", file, *options, store=store)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=100_000)
    rows = parser.parse_args().rows
    with TemporaryDirectory() as folder:
        empty = Path(folder, "empty")
        # Makes the tables, which would otherwise flatter the comparison of sizes.
        import_cost(empty, 10, "--preview")
        small, middling, large = (shutil.copytree(empty, Path(folder, name)) for name in "sml")
        ten, tenth = import_cost(small, 10), import_cost(middling, rows // 10)
        preview = import_cost(large, rows, "--preview")
        whole, again = import_cost(large, rows), import_cost(large, rows)
        copy = min(cost("-c", COPY, large.with_name("made-up.csv"), store=large) for _ in range(3))
    print(f"10 findings, with start-up: {ten}")
    print(f"{rows:,} findings, assessed: {whole} (goal for 100,000: 60 s by the clock, 1,500 MB)")
    print(f"That is {whole.seconds / copy.seconds:.0f} times a plain copy to JSON, of {copy}")
    print(f"Their preview: {preview}")
    print(f"The same import again: {again}")
    print_scaling(tenth, whole)


if __name__ == "__main__":
    main()
