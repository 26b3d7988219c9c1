"""Marks text for translation without Django. The service plugs its own catalogue in."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, ParamSpec, TypeVar, cast

P = ParamSpec("P")
T = TypeVar("T")

_translator: Callable[[str], str] = str
_caches: list[Any] = []


def use_translator(translator: Callable[[str], str]) -> None:
    """Set the translator for the whole process, which speaks one language at a time."""
    global _translator
    _translator = translator
    for cache in _caches:
        cache.cache_clear()


def cached_words(function: Callable[P, T]) -> Callable[P, T]:
    """Remember translated words until the translator changes."""
    # The cache is typed because members of two StrEnums are equal when they are spelt alike.
    cached = lru_cache(maxsize=16384, typed=True)(function)
    _caches.append(cached)
    return cast(Callable[P, T], cached)


def gettext(message: str) -> str:
    # Skip even the call of `str`, whose cost adds up over a large file's sentences.
    return message if _translator is str else _translator(message)


def gettext_noop(message: str) -> str:
    """Mark a constant; pass it through `gettext` where it is shown."""
    return message
