"""Times `backup` and `restore` beside the import that filled the store.

python benchmarks/backup.py [--findings N]
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HEADER = "plant,unit,location,id,inspected,turbine,zone,thickness_mm,steel,length_mm,depth_mm\n"


def made_up_findings(count: int) -> str:
    return HEADER + "".join(
        f"Plant {n // 200},{n // 20},Weld {n},{n},2024-05-06,francis,B,50,S355,{5 + n % 61},3\n"
        for n in range(count)
    )


def seconds_for(store: Path, *arguments: str | Path) -> float:
    environment = os.environ | {"STAYRING_DATA": str(store), "DATABASE_URL": "", "REDIS_URL": ""}
    command = [sys.executable, "-m", "stayring", *map(str, arguments)]
    started = time.perf_counter()
    subprocess.run(command, env=environment, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--findings", type=int, default=100_000)
    count = parser.parse_args().findings
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        table, archive = folder / "findings.csv", folder / "backup.zip"
        table.write_text(made_up_findings(count), encoding="utf-8")
        importing = seconds_for(folder / "old", "import", "findings", table)
        times = {
            "backup": seconds_for(folder / "old", "backup", archive),
            "restore": seconds_for(folder / "new", "restore", archive),
        }
        megabytes = archive.stat().st_size / 1e6
    print(f"{count:,} findings: import {importing:.1f} s, archive {megabytes:.0f} MB")
    for work, seconds in times.items():
        print(f"{work}: {seconds:.1f} s, {seconds / importing:.2f} of the import (goal: under 1)")


if __name__ == "__main__":
    main()
