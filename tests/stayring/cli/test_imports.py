import json
import sqlite3
from contextlib import closing

import psycopg
import pytest

from accounts.roles import COMMAND_LINE
from casefile.reading import ReadOptions
from imports.services import import_table
from plants.models import Unit
from tabular.faults import InputError
from tests.stayring.cli.test_assess import CASES, HEADER, ROW, stayring


def importing(folder, *arguments, url=""):
    environment = {"STAYRING_DATA": str(folder), "DJANGO_SETTINGS_MODULE": "stayring.settings"}
    return stayring("import", *arguments, "--format", "json", DATABASE_URL=url, **environment)


def counts(done):
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def test_a_first_organisation_is_stored_only_with_a_file(tmp_path):
    def column(query):
        with closing(sqlite3.connect(store / "stayring.sqlite3")) as database:
            return [row[0] for row in database.execute(query)]

    store, file = tmp_path / "store", tmp_path / "june.csv"
    file.write_text(HEADER + ROW.replace("38,5", "38,51"), encoding="utf-8")
    done = importing(store, "findings", file)
    assert (done.returncode, done.stdout) == (2, "")
    assert all(word in done.stderr for word in ("june.csv", "row 2", "depth_mm", "51"))

    file.write_text(HEADER + ROW, encoding="utf-8")
    one_new = {"created": 1, "updated": 0, "unchanged": 0}
    assert counts(importing(store, "findings", file, "--dry-run")) == one_new
    assert column("select name from accounts_organisation") == []
    assert not (store / "files").exists()

    done = importing(store, "findings", file)
    assert counts(done) == one_new
    assert all(words in done.stderr for words in ("Bjørnåsen / G1", "partial", "locations 1"))
    assert column("select name from accounts_organisation") == ["Owner"]
    assert column("select verdict from assessments_current") == ["grind"]


def test_on_postgresql(tmp_path, postgres_url):
    with psycopg.connect(postgres_url, autocommit=True) as server:
        server.execute("create database imports")
    url = postgres_url.rpartition("/")[0] + "/imports"
    fleet, changed = CASES / "fleet.csv", tmp_path / "changed.csv"
    changed.write_text(fleet.read_text("utf-8").replace("MT,8.2,", "MT,9.2,", 1), "utf-8")
    assert counts(importing(tmp_path, "findings", fleet, url=url))["created"] == 300
    done = importing(tmp_path, "findings", changed, url=url)
    assert counts(done) == {"created": 0, "updated": 1, "unchanged": 299}
    with psycopg.connect(url) as database:
        assert database.execute(
            "select count(assessment_id) from assessments_current"
        ).fetchone() == (300,)


@pytest.mark.parametrize(
    ("plant", "organisation", "owner"),
    [("Example", None, "Owner"), ("New", "Rival", "Rival"), ("New", None, ""), ("New", "Ours", "")],
)
def test_among_several_owners_the_plants_or_the_option_decide(cast, plant, organisation, owner):
    def run():
        import_table(
            actor=COMMAND_LINE,
            organisation=organisation,
            kind="units",
            name="units.csv",
            content=f"plant,unit,turbine\n{plant},G1,francis\n".encode(),
            options=ReadOptions(),
        )

    if owner:
        run()
        assert Unit.objects.get().plant.organisation.name == owner
    else:
        with pytest.raises(InputError, match="--organisation: Owner, Rival"):
            run()


def test_skipped_rows_are_written_and_an_import_is_listed_and_undone(tmp_path):
    def run(*arguments):
        settings = {"DJANGO_SETTINGS_MODULE": "stayring.settings", "DATABASE_URL": ""}
        return stayring(*arguments, STAYRING_DATA=str(store), **settings)

    store, file, out = tmp_path / "store", tmp_path / "units.csv", tmp_path / "rest.xlsx"
    file.write_text("plant,unit,turbine\nNew,G1,francis\nNew,G2,waterwheel\n", encoding="utf-8")
    assert importing(store, "units", file, "--skip-bad", "--skipped", file).returncode == 2
    done = importing(store, "units", file, "--skip-bad", "--skipped", out)
    assert counts(done) == {"created": 1, "updated": 0, "unchanged": 0, "skipped": 1}
    assert counts(importing(store, "units", out, "--set", "turbine=pelton"))["created"] == 1
    assert run("undo-import", "2", "--reason", "A slip").returncode == 0
    listed = counts(run("imports", "--format", "json"))["imports"]
    assert [(each["file"], each["undone"]) for each in listed] == [
        ("rest.xlsx", True),
        ("units.csv", False),
    ]
