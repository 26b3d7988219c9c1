"""Tells a full disk or an absent database, which pass, from a fault in the program.

It imports no Django, so that any command can ask.
"""

import errno
import sqlite3
import sys
from enum import Enum, auto

from casefile.translation import gettext as _

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_POSTGRES_DISK_FULL = "53100"
#: A lost connection, a deadlock, a lack of resources, a lock, a shutdown and an I/O error.
_POSTGRES_PASSING = ("08", "40", "53", "55P03", "57", "58")
_SQLITE_PRIMARY_CODE = 0xFF


class Trouble(Enum):
    DISK_FULL = auto()
    DISK_FAILED = auto()
    DATABASE_BUSY = auto()
    DATABASE_DOWN = auto()

    @property
    def message(self) -> str:
        return {
            Trouble.DISK_FULL: _(
                "The disk is full, so this was not stored. Try again once there is room."
            ),
            Trouble.DISK_FAILED: _(
                "The database's disk cannot be used, and may be full. Try again once it is mended."
            ),
            Trouble.DATABASE_BUSY: _(
                "The database is locked by other work, so this was not stored. Try again shortly."
            ),
            # The connection may have been lost between the commit and its answer.
            Trouble.DATABASE_DOWN: _(
                "The database does not answer, so this may not have been stored. Try again shortly."
            ),
        }[self]


_SQLITE = {
    sqlite3.SQLITE_FULL: Trouble.DISK_FULL,
    sqlite3.SQLITE_IOERR: Trouble.DISK_FAILED,
    sqlite3.SQLITE_CANTOPEN: Trouble.DISK_FAILED,
    sqlite3.SQLITE_BUSY: Trouble.DATABASE_BUSY,
    sqlite3.SQLITE_LOCKED: Trouble.DATABASE_BUSY,
}


def trouble_behind(error: BaseException | None) -> Trouble | None:
    """The earliest in the chain: undoing a write that failed often fails in its turn."""
    if error is None:
        return None
    return trouble_behind(error.__cause__ or error.__context__) or _trouble_in(error)


def _trouble_in(error: BaseException) -> Trouble | None:
    if isinstance(error, OSError):
        return Trouble.DISK_FULL if error.errno in _NO_ROOM else None
    if isinstance(error, sqlite3.Error):
        return _SQLITE.get(getattr(error, "sqlite_errorcode", 0) & _SQLITE_PRIMARY_CODE)
    psycopg = sys.modules.get("psycopg")
    if psycopg and isinstance(error, psycopg.OperationalError):
        if error.sqlstate == _POSTGRES_DISK_FULL:
            return Trouble.DISK_FULL
        if error.sqlstate is None or error.sqlstate.startswith(_POSTGRES_PASSING):
            return Trouble.DATABASE_DOWN
    return None
