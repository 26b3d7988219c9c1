"""What is on record of one finding: the input of the fold."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import Any

from fracture.flaw import Flaw
from fracture.measured.linking import CountStarts, starts_at_lowest_rate
from fracture.schedule import Decision
from fracture.toughness_evidence import TOUGHNESS_FIELDS
from fracture.values import value_class

_OF_THE_SITE = (
    "position_mm",
    "zone",
    "component",
    "thickness_mm",
    "steel",
    "stress_mpa",
    "stress_range_mpa",
    "bending_mpa",
    "stress_relieved",
    "prestress_removed",
    "temperature_c",
    "starts_per_year",
    "paris_c",
    "paris_m",
    "geometry_factor",
)
_OF_THE_STEEL = ("yield_mpa", "tensile_mpa", *TOUGHNESS_FIELDS)
#: The engine takes the best kind of these, so an old one could hide a new and poorer one.
RANKED_TOUGHNESS = frozenset({"ctod_mm", "kmat", "t0_c", "t27j_c"})


class InterludeKind(StrEnum):
    WELD = "weld"
    NOT_FOUND = "not_found"


@dataclass(frozen=True, slots=True)
class Interlude:
    """Something that befell a finding between two of its records."""

    kind: InterludeKind
    on: date
    #: It was on record when the decision on the record before it was taken.
    decided_on: bool = False


@value_class()
class Record:
    """One measurement, with `last_stated` filled in."""

    flaw: Flaw
    #: Equal for the records of one inspection.
    inspection: Hashable
    #: It was taken after grinding, so a change of size is not growth.
    after_grinding: bool = False
    #: What followed it, oldest first.
    interludes: Sequence[Interlude] = ()
    #: The last one that was taken on it.
    decision: Decision | None = None
    #: The last day of the first complete inspection of the unit after this record.
    inspected_again: date | None = None
    #: Somebody has answered for testing a weld before `RETEST_WAIT` was over.
    early_test_excused: bool = False
    #: False where its wall, steel or loads are at fault. Its sizes still count for later records.
    assessable: bool = True
    #: The flaw as in a repair weld, where that changes more than `repair_weld` itself.
    in_weld: Callable[[], Flaw] | None = None


@value_class()
class FindingRecords:
    id: str
    #: In order of date, then of entry.
    records: Sequence[Record]
    #: Equal for the findings at one named location. None where it has no name.
    location: Hashable = None
    count_starts: CountStarts = starts_at_lowest_rate((), ())


def last_stated(before: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    """The values of the record before that stand in for those missing from `own`.

    >>> last_stated({"steel": "S355", "kmat": 90, "length_mm": 9}, {"t27j_c": 0})
    {'steel': 'S355'}
    """
    names: tuple[str, ...] = _OF_THE_SITE
    if "steel" not in own or before.get("steel") == own["steel"]:
        names += _OF_THE_STEEL
    superseded = set(RANKED_TOUGHNESS if RANKED_TOUGHNESS & own.keys() else ())
    if own.get("repair_weld"):
        # The repair came after the part's heat treatment.
        superseded.add("stress_relieved")
    return {
        name: before[name]
        for name in names
        if name in before and name not in own and name not in superseded
    }
