"""What storing findings costs beside only assessing them, through the real command.

python benchmarks/import_findings.py [FINDINGS]
"""

import os
import random
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

#: The most processor time that an import may take, as a multiple of `assess` on the same file.
GOAL = 8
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


def cost(store: Path, *arguments: object) -> tuple[float, float]:
    """Processor seconds and peak megabytes."""
    command = [sys.executable, "-m", "stayring", *map(str, arguments), "--format", "json"]
    own_store = {"STAYRING_DATA": str(store), "DATABASE_URL": "", "REDIS_URL": ""}
    quiet = subprocess.DEVNULL
    process = subprocess.Popen(command, env=os.environ | own_store, stdout=quiet, stderr=quiet)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{' '.join(command)} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main() -> None:
    findings = int(sys.argv[1]) if len(sys.argv) > 1 else 100_000
    with TemporaryDirectory() as folder:
        store, file = Path(folder, "store"), Path(folder, "made-up.csv")
        file.write_text(made_up_fleet(findings))
        costs = {
            "assess": cost(store, "assess", file),
            "import": cost(store, "import", "findings", file),
            "import again": cost(store, "import", "findings", file),
        }
    for name, (seconds, megabytes) in costs.items():
        print(f"{name:<13}{seconds:6.1f} s {megabytes:6.0f} MB")
    ratio = costs["import"][0] / costs["assess"][0]
    print(f"{findings:,} findings: import takes {ratio:.1f} times as long; the goal is {GOAL}")
    sys.exit(ratio > GOAL)


if __name__ == "__main__":
    main()
