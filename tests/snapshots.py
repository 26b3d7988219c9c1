"""Builds a fixture's records through the services once, and copies them for later tests."""

import sqlite3
from contextlib import closing
from copy import deepcopy
from functools import wraps
from types import SimpleNamespace

from django.conf import settings
from django.db import connection
from django.utils import timezone


def built_once(build):
    """Decorate a fixture whose only effects are to store records and to return them.

    It is built afresh whenever the database, the hour or the folder for files is not one that it
    has met. It must take no fixtures but `db` and records, and patches do not reach a copy.
    """
    snapshots = {}

    @wraps(build)
    def fixture(**given):
        before = _rows()
        key = (tuple(before.items()), f"{timezone.now():%F %H}", str(settings.MEDIA_ROOT))
        if key not in snapshots:
            built = build(**given)
            snapshots[key] = _rows(), deepcopy((built, _records_in(given)))
            return built
        after, (built, given_then) = snapshots[key]
        _replace({table: rows for table, rows in after.items() if rows != before[table]})
        # The copy refers to this test's own records, as what was built referred to the first's.
        pairs = zip(given_then, _records_in(given), strict=True)
        return deepcopy(built, {id(then): now for then, now in pairs})

    return fixture


def _records_in(given):
    return [
        record
        for each in given.values()
        for record in (vars(each).values() if isinstance(each, SimpleNamespace) else [each])
    ]


def _cursor():
    """SQLite's own cursor, which adds nothing to a test's count of queries."""
    connection.ensure_connection()
    return closing(sqlite3.Cursor(connection.connection))


def _rows():
    """Every table's rows. The sequences come last, because inserting a row moves its table's."""
    query = "SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY name = 'sqlite_sequence'"
    with _cursor() as cursor:
        tables = [table for (table,) in cursor.execute(query)]
        return {table: tuple(cursor.execute(f"SELECT * FROM {table}")) for table in tables}


def _replace(tables):
    with _cursor() as cursor:
        cursor.execute("SAVEPOINT snapshot")  # Foreign keys are checked when all rows are in.
        for table, rows in tables.items():
            cursor.execute(f"DELETE FROM {table}")
            if rows:
                places = ", ".join("?" * len(rows[0]))
                cursor.executemany(f"INSERT INTO {table} VALUES ({places})", rows)
        cursor.execute("RELEASE snapshot")
