"""Marks text for translation without Django. The service plugs its own catalogue in."""

from collections.abc import Callable

_translator: Callable[[str], str] = str


def use_translator(translator: Callable[[str], str]) -> None:
    global _translator
    _translator = translator


def gettext(message: str) -> str:
    return _translator(message)


def gettext_noop(message: str) -> str:
    """Mark a constant; pass it through `gettext` where it is shown."""
    return message
