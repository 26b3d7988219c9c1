"""Tries a poor toughness on findings that have been assessed already.

A finding's *stake* is what that would change, and so what a test of its steel could settle.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from assessments.finding_histories import FindingHistory
from fracture.flaw import Flaw
from fracture.result import Result
from fracture.toughness_sensitivity import Stake, stake_of, stakes, with_poor_toughness


class ToughnessTrial(NamedTuple):
    """A finding's latest result, as it is and with a poor toughness."""

    history: FindingHistory
    present: Result
    poor: Result

    @property
    def stake(self) -> Stake:
        return stake_of(self.present, self.poor)


def trials(histories: Sequence[FindingHistory], t27j_c: float) -> Iterator[ToughnessTrial]:
    """Yield a trial for each finding whose latest measurement has no toughness on record."""
    assessed, flaws, results = _latest(histories)
    for row, poor in with_poor_toughness(flaws, results, t27j_c).items():
        yield ToughnessTrial(assessed[row], results[row], poor)


def set_stakes(histories: Sequence[FindingHistory]) -> None:
    """Give each history the stake that its result keeps, so that ranking needs no assessing."""
    assessed, flaws, results = _latest(histories)
    for row, stake in stakes(flaws, results).items():
        assessed[row].stake = stake


def _latest(
    histories: Sequence[FindingHistory],
) -> tuple[list[FindingHistory], list[Flaw], list[Result]]:
    """The histories whose latest measurement could be assessed, with its flaw and result."""
    rows = [
        (history, last.flaw, last.result)
        for history in histories
        if (last := history.measurements[-1]).flaw and last.result
    ]
    return [row[0] for row in rows], [row[1] for row in rows], [row[2] for row in rows]
