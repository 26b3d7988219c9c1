"""A new store is built from the models, and must be what the migrations would give."""

import stat
from pathlib import Path

from django.db.migrations import RunPython, RunSQL
from django.db.migrations.loader import MigrationLoader

from tests.stores.opening import store_of

CLEAN = Path(__file__).parents[2] / "files" / "clean.csv"
DESCRIBE = """
    from django.db import connection
    from stayring.backup import schema

    def described():
        look, found = connection.introspection, {"applied": schema.applied_migrations()}
        with connection.cursor() as cursor:
            # Django's own migration gives this unused table a wider key than its model has.
            for table in set(look.table_names()) - {"auth_group_permissions"}:
                columns = look.get_table_description(cursor, table)
                rules = look.get_constraints(cursor, table).values()
                found[table] = (
                    sorted((c.name, c.type_code, c.null_ok, c.default) for c in columns),
                    sorted(repr(sorted(rule.items())) for rule in rules),
                )
        return found

    built, models = described(), schema.stored_models()
    with schema.rebuilding(models):
        schema.drop_tables(models)
        schema.migrate_on()
    migrated = described()
    print(len(built), [name for name in built | migrated if built.get(name) != migrated.get(name)])
"""


def test_it_has_the_tables_that_migrating_gives(service):
    tables, differing = service.python(DESCRIBE).split(maxsplit=1)
    assert int(tables) > 50
    assert differing.strip() == "[]"


def test_no_migration_of_ours_does_what_the_models_do_not_say(settings):
    """One that must also run on an empty store needs a step in `create_latest`.

    One that only changes the rows that are there is marked `elidable`.
    """
    settings.MIGRATION_MODULES = {}
    ours = {"accounts", "plants", "inspections", "assessments", "reports", "uploads"}
    ours |= {"imports", "integrations"}
    migrations = [m for key, m in MigrationLoader(None).disk_migrations.items() if key[0] in ours]
    assert {each.app_label for each in migrations} == ours
    steps = [step for each in migrations for step in each.operations if not step.elidable]
    assert not [step for step in steps if isinstance(step, RunPython | RunSQL)]


def test_it_is_private_in_any_folder_and_a_backup_says_that_it_is_empty(embedded, tmp_path):
    store_of(embedded).mkdir(mode=0o755)
    embedded.run("findings")
    assert stat.S_IMODE((store_of(embedded) / "stayring.sqlite3").stat().st_mode) == 0o600
    assert "holds no plants" in embedded.run("backup", tmp_path / "empty.zip").stderr

    embedded.run("import", "findings", CLEAN)
    modes = {
        stat.S_IMODE(path.stat().st_mode) for path in (store_of(embedded) / "files").rglob("*")
    }
    assert modes == {0o600, 0o700}
    assert "holds no plants" not in embedded.run("backup", tmp_path / "used.zip").stderr
