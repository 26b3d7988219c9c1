"""Queries that each process compiles to SQL once, because building one costs more than running it.

Only the SQL is kept, never its answer. A function that builds such a query must take as arguments
all that can change, such as today's date.
"""

from collections.abc import Callable, Collection, Hashable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from django.db import DEFAULT_DB_ALIAS, connection
from django.db.models import QuerySet
from django.db.models.expressions import RawSQL

Build = Callable[..., QuerySet[Any, Any]]

#: This stands for the ids among a compiled query's parameters.
_IDS = object()


class _Compiled(NamedTuple):
    sql: str
    params: Sequence[Any]
    #: Django's converters, and the expression that they take, by the column's position.
    converters: dict[int, tuple[list[Callable[..., Any]], Any]]


def id_set(ids: Collection[int]) -> RawSQL:
    """The ids for an `__in` lookup. They are one parameter, so there can be any number."""
    return _id_set(_as_parameter(ids))


def compiled_subquery(build: Build) -> Callable[..., RawSQL]:
    """Make a function that returns a query of one column give it as SQL, for an `__in` lookup."""

    def subquery(*arguments: Hashable) -> RawSQL:
        sql, params, _converters = _compile(build, arguments, connection.vendor)
        return RawSQL(sql, params)

    return subquery


def compiled_rows(build: Build) -> Callable[..., list[Any]]:
    """Make a function that returns a `values_list` give its rows."""
    return lambda *arguments: _fetch(_compile(build, arguments, connection.vendor))


def compiled_rows_for_ids(build: Build) -> Callable[..., list[Any]]:
    """Like `compiled_rows`, but the first argument is ids, for use only in `__in` lookups."""

    def for_any_ids(*arguments: Hashable) -> QuerySet[Any, Any]:
        return build(_id_set(_IDS), *arguments)

    def rows(ids: Collection[int], *arguments: Hashable) -> list[Any]:
        if not ids:
            return []
        query, given = _compile(for_any_ids, arguments, connection.vendor), _as_parameter(ids)
        return _fetch(query._replace(params=[given if p is _IDS else p for p in query.params]))

    return rows


def _fetch(query: _Compiled) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(query.sql, query.params)
        rows: list[Any] = cursor.fetchall()
    if not (rows and query.converters):
        return rows
    columns: list[Any] = list(zip(*rows, strict=True))
    for position, (functions, expression) in query.converters.items():
        for convert in functions:
            columns[position] = [convert(v, expression, connection) for v in columns[position]]
    return list(zip(*columns, strict=True))


@lru_cache(maxsize=2048)
def _compile(build: Build, arguments: tuple[Hashable, ...], vendor: str) -> _Compiled:
    compiler: Any = build(*arguments).query.get_compiler(DEFAULT_DB_ALIAS)
    sql, params = compiler.as_sql()
    columns = [expression for expression, _sql, _alias in compiler.select]
    return _Compiled(sql, tuple(params), compiler.get_converters(columns))


def _id_set(parameter: object) -> RawSQL:
    if connection.vendor == "postgresql":
        return RawSQL("SELECT unnest(%s::bigint[])", [parameter])
    return RawSQL("SELECT value FROM json_each(%s)", [parameter])


def _as_parameter(ids: Collection[int]) -> str:
    listed = ",".join(map(str, ids))
    return f"{{{listed}}}" if connection.vendor == "postgresql" else f"[{listed}]"
