"""Hashes of what rows say, by which a row or a table is known when it comes again."""

from collections import Counter
from collections.abc import Iterable

from casefile.codec import fingerprint
from casefile.reading import Record as Row


def row_digests(rows: Iterable[Row]) -> dict[int, str]:
    """By row number. Rows that say the same are told apart by their turn."""
    turns: Counter[str] = Counter()
    digests = {}
    for row in rows:
        digest = fingerprint(row.values)
        turns[digest] += 1
        digests[row.row] = digest if turns[digest] == 1 else fingerprint(digest, turns[digest])
    return digests


def table_digest(rows: Iterable[Row]) -> str:
    return fingerprint([row.values for row in rows])
