"""How a result would change if its assumed toughness were poor: what a test is worth (ours)."""

from collections.abc import Sequence
from dataclasses import replace
from enum import IntEnum

from fracture.defaults import POOR_T27J_C
from fracture.flaw import Flaw
from fracture.result import Result
from fracture.verdict import assess
from fracture.vocabulary import SCOPE_NOTES, Note, Verdict

_UNTESTED = frozenset({Note.TOUGHNESS_ASSUMED, Note.TOUGHNESS_UNKNOWN})
_BEYOND_A_TEST = SCOPE_NOTES - {Note.TOUGHNESS_UNKNOWN, Note.LOW_TOUGHNESS}


class Stake(IntEnum):
    """What poor toughness would do to a finding, from least to worst. The numbers are stored."""

    NONE = 0
    #: The finding is in review for unknown toughness, which a test could clear.
    HELD = 10
    #: The verdict would stay, but the crack could no longer be left in place.
    CANNOT_STAY = 20
    STRICTER = 30
    #: A finding that needs no work would need some.
    NEEDS_WORK = 40
    CRITICAL = 50


def is_untested(result: Result) -> bool:
    return not _UNTESTED.isdisjoint(result.notes)


def with_poor_toughness(
    flaws: Sequence[Flaw], results: Sequence[Result], t27j_c: float = POOR_T27J_C
) -> dict[int, Result]:
    """By row, the result of each untested flaw if its steel reached 27 J only at `t27j_c`."""
    untested = {row for row, result in enumerate(results) if is_untested(result)}
    # Tested neighbours come too, since cracks on one line can join.
    lines = {flaws[row].line for row in untested} - {None}
    rows = [row for row, flaw in enumerate(flaws) if row in untested or flaw.line in lines]
    tried = [replace(flaws[row], t27j_c=t27j_c) if row in untested else flaws[row] for row in rows]
    return {row: poor for row, poor in zip(rows, assess(tried), strict=True) if row in untested}


def stake_of(present: Result, poor: Result) -> Stake:
    """The worst thing that the poor toughness would do to a finding."""
    if poor.critical and not present.critical:
        return Stake.CRITICAL
    if poor.verdict.strictness > present.verdict.strictness:
        new_work = poor.verdict.is_work and not present.verdict.is_work
        return Stake.NEEDS_WORK if new_work else Stake.STRICTER
    if present.may_leave_in_place and not poor.may_leave_in_place:
        return Stake.CANNOT_STAY
    return Stake.HELD if _a_test_could_clear(present) else Stake.NONE


def _a_test_could_clear(result: Result) -> bool:
    return (
        result.verdict is Verdict.REVIEW
        and not result.guideline_verdict.is_work
        and Note.TOUGHNESS_UNKNOWN in result.notes
        and _BEYOND_A_TEST.isdisjoint(result.notes)
    )
