"""Makes this version's stored fixture: `python tests/stores/make.py`.

The folder holds the demo's made-up fleet as a database file and as a backup, which has the files
too, and the results that they give. Every later version must open both with the same results,
so a released version's folder is never made again.
"""

import json
import lzma
import os
import sqlite3
import sys
import tempfile
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

HERE = Path(__file__).resolve().parent
FINDINGS = (
    b"plant,unit,location,id,inspected,length_mm,depth_mm,thickness_mm,turbine,zone,steel\n"
    b"Made-up import,1,Made-up weld,1,2020-05-04,30,4,40,francis,B,S355\n"
)


def fill(store):
    from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
    from django.utils import timezone

    from accounts.models import User
    from stayring.demo.loading import load_fleet, read_fleet
    from tests.stores.results import answer

    load_fleet(read_fleet(), password=None, today=timezone.localdate())
    table = store / "made-up.csv"
    table.write_bytes(FINDINGS)
    owner = read_fleet()["owner"][0]["name"]
    answer("import", "findings", str(table), "--organisation", owner)
    User.objects.update(password=UNUSABLE_PASSWORD_PREFIX)
    return timezone.localdate()


def main():
    sys.path.insert(0, str(HERE.parents[1]))
    from tests.stores.results import results_of

    folder = HERE / version("stayring")
    if folder.exists():
        sys.exit(f"{folder} exists, and is never made again. Raise the version first.")
    for name in list(os.environ):
        if name.startswith(("STAYRING_", "DATABASE_URL", "REDIS_URL", "DJANGO_", "EMAIL_URL")):
            del os.environ[name]
    with tempfile.TemporaryDirectory() as scratch:
        store = Path(scratch, "store")
        os.environ["STAYRING_DATA"] = str(store)
        from stayring.store import open_store

        open_store()
        from stayring.backup.saving import write_backup

        results = results_of(fill(store).isoformat())
        folder.mkdir()
        write_backup(folder / "backup.zip", with_keys=False)
        (folder / "backup.zip").chmod(0o644)
        copy = Path(scratch, "copy.sqlite3")
        with closing(sqlite3.connect(store / "stayring.sqlite3")) as database:
            database.execute("VACUUM INTO ?", [str(copy)])
        (folder / "stayring.sqlite3.xz").write_bytes(lzma.compress(copy.read_bytes()))
        (folder / "results.json").write_text(json.dumps(results, indent=1) + "\n", encoding="utf-8")
    for path in sorted(folder.iterdir()):
        print(f"{path.stat().st_size:>9,} {path}")


if __name__ == "__main__":
    main()
