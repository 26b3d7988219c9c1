"""Time `stayring import findings` as a whole process, into an empty SQLite store.

Run as: python benchmarks/import_findings.py [--rows N]
"""

import argparse
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from commands import Cost, cost, print_scaling
from made_up import growing_cracks_file


def import_cost(store: Path, rows: int, *options: str) -> Cost:
    file = store.with_name("made-up.csv")
    file.write_text(growing_cracks_file(rows))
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
    print(f"10 findings, with start-up: {ten}")
    print(f"{rows:,} findings, assessed: {whole} (goal for 100,000: 60 s by the clock, 1,500 MB)")
    print(f"Their preview: {preview}")
    print(f"The same import again: {again}")
    print_scaling(tenth, whole)


if __name__ == "__main__":
    main()
