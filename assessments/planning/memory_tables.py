"""Copies of derived tables in SQLite's memory, for reading on while the disk is full.

A temporary table hides the stored one of the same name, on its own connection only.
"""

from collections.abc import Iterable

from django.db import connection, models


def copy_to_memory(tables: Iterable[type[models.Model]]) -> None:
    """The copies take the tables' place until the request, task or command ends."""
    connection.close_at = 0
    # An immediate transaction would ask to write to the stored database.
    connection.transaction_mode = "DEFERRED"  # type: ignore[attr-defined]
    quote = connection.ops.quote_name
    with connection.cursor() as cursor:
        for model in tables:
            table, fields = quote(model._meta.db_table), model._meta.fields
            names = ", ".join(quote(str(field.column)) for field in fields)
            columns = ", ".join(f"{quote(str(f.column))} {f.db_type(connection)}" for f in fields)
            key = quote(str(model._meta.pk.column))
            cursor.execute(f"CREATE TEMP TABLE {table} ({columns}, PRIMARY KEY ({key}))")
            cursor.execute(f"INSERT INTO temp.{table} SELECT {names} FROM main.{table}")


def is_in_memory(model: type[models.Model]) -> bool:
    if connection.vendor != "sqlite":
        return False
    query = "SELECT 1 FROM sqlite_temp_master WHERE name = ?"
    return bool(connection.connection.execute(query, [model._meta.db_table]).fetchall())
