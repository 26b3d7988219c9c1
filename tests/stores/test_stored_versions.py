"""Every version's store opens in this one, with the results that it gave."""

import lzma
import sqlite3
import zipfile
from contextlib import closing

import pytest

from fracture.result import SAME_WITHIN
from tests.stores.opening import FOLDERS, lay_out, recorded, results_from

#: Sentences are made on reading, and may be put better. The codes and figures behind them stay.
WORDING = {"assumptions", "basis", "causes", "reason", "task", "text"}

each_version = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)


def assert_still_holds(then, now, where="results"):
    """A later version may add keys, but may change no value."""
    if isinstance(then, dict):
        for key in then.keys() - WORDING:
            assert_still_holds(then[key], now[key], f"{where}.{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), where
        for index, pair in enumerate(zip(then, now, strict=True)):
            assert_still_holds(*pair, f"{where}[{index}]")
    else:
        assert now == (pytest.approx(then, rel=SAME_WITHIN) if type(then) is float else then), where


@each_version
@pytest.mark.parametrize("form", ["database file", "archive"])
def test_it_gives_the_same_results(embedded, folder, form):
    if form == "archive":
        embedded.run("restore", folder / "backup.zip")
    else:
        lay_out(folder, embedded)
    then = recorded(folder)
    assert then["findings"]
    assert then["pdfs"]
    assert then["audit"]["intact"]
    assert_still_holds(then, results_from(embedded, then["day"]))


@each_version
def test_it_holds_no_secret(folder):
    with zipfile.ZipFile(folder / "backup.zip") as archive:
        assert "folder/secret-key" not in archive.namelist()
        assert not any(b"PRIVATE KEY" in archive.read(name) for name in archive.namelist())
    with closing(sqlite3.connect(":memory:")) as database:
        database.deserialize(lzma.decompress((folder / "stayring.sqlite3.xz").read_bytes()))
        assert set(database.execute("SELECT password FROM accounts_user")) == {("!",)}
        for table in ("django_session", "knox_authtoken", "reports_webhook"):
            assert not database.execute(f"SELECT * FROM {table}").fetchall()
