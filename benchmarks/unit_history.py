"""What keeping each unit's past adds to an import and to one write, and what reading it costs.

python benchmarks/unit_history.py [FINDINGS]
"""

import os
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time
from typing import Any
from unittest.mock import patch

from made_up import growing_cracks_file

from stayring.cli import app

WRITES = 30


def measure(name: str, job: Callable[[], object]) -> None:
    from assessments.planning import dirty_units

    record, spent = dirty_units.refresh_dirty, []

    def timed(*arguments: Any, **options: Any) -> None:
        start = process_time()
        record(*arguments, **options)
        spent.append(process_time() - start)

    with patch.object(dirty_units, "refresh_dirty", timed):
        start = process_time()
        job()
        total = process_time() - start
    print(f"{name}: {total:.2f} s, of which recording takes {sum(spent):.2f} s")


def run(file: Path) -> None:
    from stayring.store import open_store

    open_store()
    from django.utils import timezone

    from accounts.roles import COMMAND_LINE
    from assessments.oversight.portfolio import portfolio
    from plants.models import Location, Unit
    from plants.services.locations import update_location

    def write() -> None:
        for location in Location.objects.all()[:WRITES]:
            values = {"thickness_mm": 60.0}
            update_location(actor=COMMAND_LINE, location=location, values=values, reason="Made up")

    measure("import", lambda: app(["import", "findings", str(file)], standalone_mode=False))
    measure(f"{WRITES} corrections", write)
    units = Unit.objects.all()
    measure(f"portfolio of {units.count()} units", lambda: portfolio(units, timezone.localdate()))


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        os.environ.update(STAYRING_DATA=f"{folder}/store", DATABASE_URL="", REDIS_URL="")
        table = Path(folder, "made-up.csv")
        table.write_text(growing_cracks_file(int(sys.argv[1]) if len(sys.argv) > 1 else 10_000))
        run(table)
