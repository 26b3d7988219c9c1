"""Value classes that are made by the hundred thousand."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def value_class(*, kw_only: bool = False) -> Callable[[type[T]], type[T]]:
    """A dataclass that never changes, as mypy sees to.

    One that is frozen at run time too takes six times as long to make.
    """
    return dataclass(slots=True, unsafe_hash=True, kw_only=kw_only)
