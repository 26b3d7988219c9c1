"""Settings under which `stayring serve` states each request's SQL statements in headers."""

from collections.abc import Callable
from typing import Any

from django.db import connection

from stayring.settings import *  # noqa: F403

MIDDLEWARE = ["counting_settings.count_queries", *MIDDLEWARE]  # noqa: F405

#: On SQLite, every transaction that Django begins takes the write lock.
_WRITES = ("INSERT", "UPDATE", "DELETE", "BEGIN IMMEDIATE")
_LOCKS = (" FOR UPDATE", " FOR NO KEY UPDATE", "pg_advisory")


def count_queries(get_response: Callable[[Any], Any]) -> Callable[[Any], Any]:
    def middleware(request: Any) -> Any:
        statements: list[str] = []

        def note(execute: Any, sql: str, *rest: Any) -> Any:
            statements.append(sql)
            return execute(sql, *rest)

        with connection.execute_wrapper(note):
            response = get_response(request)
        response["X-Queries"] = len(statements)
        response["X-Writes-And-Locks"] = sum(map(_writes_or_locks, statements))
        return response

    return middleware


def _writes_or_locks(sql: str) -> bool:
    return sql.lstrip().startswith(_WRITES) or any(lock in sql for lock in _LOCKS)
