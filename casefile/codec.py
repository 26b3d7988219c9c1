"""Converts flaws, results and dossiers to and from the JSON that is stored for good.

A field that is added to one of them needs a default. Any other change needs a new `SCHEMA`, and
a step here that reads the old one.
"""

import dataclasses
import hashlib
from functools import cache
from typing import Any, TypeVar

import msgspec

SCHEMA = 1

T = TypeVar("T")


def to_plain(data: object) -> dict[str, Any]:
    """Convert a dataclass to JSON's types, leaving out unstated fields, which are most of them."""
    kind: type = type(data)
    defaults = _defaults(kind)
    plain: dict[str, Any] = msgspec.to_builtins(data)
    for name, default in defaults.items():
        if plain[name] == default:
            del plain[name]
    return plain


@cache
def _defaults(kind: type) -> dict[str, object]:
    # Only None and () are left out: a later release could change any other default.
    fields = dataclasses.fields(kind)
    return {field.name: field.default for field in fields if field.default in (None, ())}


def from_plain(plain: object, kind: type[T]) -> T:
    return msgspec.convert(plain, kind)


def fingerprint(*parts: object) -> str:
    return hashlib.sha256(msgspec.json.encode(parts, order="sorted")).hexdigest()
