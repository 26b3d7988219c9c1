"""Bad input, in a form that a terminal, a page and an API can all show."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True, slots=True, kw_only=True)
class Fault:
    """One thing that is wrong with an input, where it is, and how to mend it."""

    problem: str
    remedy: str = ""
    file: str = ""
    #: The row as the user's spreadsheet numbers it, from 1.
    row: int | None = None
    column: str = ""
    value: str = ""

    @property
    def message(self) -> str:
        return f"{self.problem} {self.remedy}".strip()


class InputError(ValueError):
    """Input was refused, and nothing was stored. It holds every fault that was found."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return " ".join(fault.message for fault in self.faults[:5])
