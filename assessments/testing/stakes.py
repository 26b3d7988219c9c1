"""Tries a poor toughness on findings that have been assessed already."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from assessments.snapshot import History
from fracture.result import Result
from fracture.toughness.stakes import POOR_T27J_C, Stake, stake_of, with_poor_toughness


class Trial(NamedTuple):
    history: History
    present: Result
    poor: Result

    @property
    def stake(self) -> Stake:
        return stake_of(self.present, self.poor)


def trials(histories: Sequence[History], t27j_c: float) -> Iterator[Trial]:
    """One for each finding whose latest measurement has no toughness on record."""
    lines = {each.outcomes[-1].flaw.line for each in histories if each.outcomes[-1].flaw} - {None}
    # An earlier measurement matters only as the neighbour of another finding's latest.
    rows = [
        (history, outcome, outcome.flaw, outcome.result)
        for history in histories
        for outcome in history.outcomes
        if outcome.flaw
        and outcome.result
        and (outcome is history.outcomes[-1] or outcome.flaw.line in lines)
    ]
    flaws, results = [row[2] for row in rows], [row[3] for row in rows]
    for row, poor in with_poor_toughness(flaws, results, t27j_c).items():
        history, outcome, _flaw, present = rows[row]
        if outcome is history.outcomes[-1]:
            yield Trial(history, present, poor)


def weigh_stakes(histories: Sequence[History]) -> None:
    """Give each history the stake that `Current` keeps, so that ranking needs no assessing."""
    for trial in trials(histories, POOR_T27J_C):
        trial.history.stake = trial.stake
