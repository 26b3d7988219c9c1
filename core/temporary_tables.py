"""Lets one SQLite connection change a private copy of a table, without the write lock or the disk.

A temporary table hides the stored one of the same name, on its own connection only.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from django.db import connection, models, transaction


@contextmanager
def writing_to_copies(tables: Iterable[type[models.Model]]) -> Iterator[None]:
    """The block may write only to these tables. Their copies stay until `drop_copies`."""
    sqlite: Any = connection
    quote, mode = sqlite.ops.quote_name, sqlite.transaction_mode
    # An immediate transaction would ask for the stored database's write lock.
    sqlite.transaction_mode = "DEFERRED"
    try:
        with transaction.atomic(), sqlite.cursor() as cursor:
            for model in tables:
                table, fields = quote(model._meta.db_table), model._meta.fields
                names = ", ".join(quote(str(field.column)) for field in fields)
                columns = ", ".join(f"{quote(str(f.column))} {f.db_type(sqlite)}" for f in fields)
                key = quote(str(model._meta.pk.column))
                cursor.execute(f"CREATE TEMP TABLE {table} ({columns}, PRIMARY KEY ({key}))")
                cursor.execute(f"INSERT INTO temp.{table} SELECT {names} FROM main.{table}")
            yield
    finally:
        sqlite.transaction_mode = mode


def drop_copies(tables: Iterable[type[models.Model]]) -> None:
    if connection.vendor == "sqlite" and connection.connection:
        for model in tables:
            table = connection.ops.quote_name(model._meta.db_table)
            connection.connection.execute(f"DROP TABLE IF EXISTS temp.{table}")
