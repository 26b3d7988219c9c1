"""Where one crack stands after its measurements and the decisions taken on them. All ours."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum

from fracture.result import SAME_WITHIN, Result
from fracture.schedule.facts import FindingState
from fracture.values import value_class
from fracture.vocabulary import CLEAN_STATES, GROWTH_NOTES, SCOPE_NOTES, State, Verdict

#: Stands for the expiry of a decision that only the next measurement ends.
_NEXT_MEASUREMENT = date.max
#: Where every crack stands before its first measurement.
_UNSEEN = FindingState(id="")


class DecisionKind(StrEnum):
    #: A planner leaves the crack in place.
    LEAVE = "leave"
    #: An engineer closes a review.
    CLOSE = "close"
    #: An old record is taken as closed.
    HISTORY = "history"


@dataclass(frozen=True, slots=True)
class Decision:
    kind: DecisionKind
    on: date
    #: The result that the person saw.
    basis: Result | None
    #: The last day on which the decision holds.
    expires: date | None = None


@value_class()
class Observation:
    """One measurement with its present result, and the last decision taken on it."""

    on: date
    state: State
    #: None: it cannot be assessed.
    result: Result | None
    decision: Decision | None = None
    #: An inspection looked for the crack and could not find it, which opens a review.
    not_found: bool = False


def finding_state(id: str, history: Sequence[Observation]) -> FindingState:
    """Fold a crack's history, oldest first, into where it stands now."""
    state = _fold(id, history)
    if state.closed_until == _NEXT_MEASUREMENT:
        return replace(state, work=None, work_since=None, closed_until=None)
    return state


def allowed_decisions(history: Sequence[Observation]) -> frozenset[DecisionKind]:
    """The decisions that would hold if taken now, in place of any on the latest measurement."""
    if not history:
        return frozenset()
    latest = history[-1]
    return _allowed(_observe("", _fold("", history[:-1]), latest), latest)


def _fold(id: str, history: Sequence[Observation]) -> FindingState:
    state = _UNSEEN if history else FindingState(id=id)
    for observation in history:
        state = _observe(id, state, observation)
        if observation.decision:
            state = _decide(state, observation.decision, observation)
    return state


def _observe(id: str, before: FindingState, observation: Observation) -> FindingState:
    """The state after a measurement, before anybody decides on it.

    Work that a decision only put off is open again. Work that was closed for good stays closed,
    and the new measurement speaks for itself.
    """
    result = observation.result
    work = before.work
    critical = before.critical or bool(result and result.critical)
    if observation.not_found:
        work = _stricter(work, Verdict.REVIEW)
    elif result is not None:
        critical = bool(result.critical)
        if observation.state in CLEAN_STATES:
            work = result.verdict if result.verdict.is_work else None
        elif result.verdict.is_work:
            work = _stricter(work, result.verdict)
    return FindingState(
        id=id,
        work=work,
        work_since=(before.work_since or observation.on) if work else None,
        critical=critical,
        assessable=result is not None or observation.not_found,
    )


def _decide(state: FindingState, decision: Decision, observation: Observation) -> FindingState:
    result = observation.result
    if decision.kind not in _allowed(state, observation):
        return state
    if decision.kind is DecisionKind.LEAVE:
        starts = min(_leave_starts(decision.basis), _leave_starts(result))
        if not starts:
            return state
        # The work is put off, not done: it stays on record for the next measurement to reopen.
        until = decision.expires or _NEXT_MEASUREMENT
        return replace(state, closed_until=until, leave_starts=starts, sized_on=observation.on)
    if decision.kind is DecisionKind.CLOSE and not _grounds_stand(decision, observation):
        return state
    if decision.expires:
        return replace(state, closed_until=decision.expires)
    return replace(state, work=None, work_since=None)


def _allowed(state: FindingState, observation: Observation) -> frozenset[DecisionKind]:
    if state.work is None or state.critical or not state.assessable:
        return frozenset()
    result = None if observation.not_found else observation.result
    allowed = {DecisionKind.HISTORY}
    if result is None or result.verdict.strictness <= Verdict.REVIEW.strictness:
        allowed.add(DecisionKind.CLOSE)
    if _leave_starts(result):
        allowed.add(DecisionKind.LEAVE)
    return frozenset(allowed)


def _grounds_stand(decision: Decision, observation: Observation) -> bool:
    """Whether the result is no worse than the one that the engineer saw."""
    basis, result = decision.basis, observation.result
    if basis is None or result is None:
        return observation.not_found
    return (
        result.verdict.strictness <= basis.verdict.strictness
        and (SCOPE_NOTES | GROWTH_NOTES).intersection(result.notes) <= set(basis.notes)
        and _life(result) >= _life(basis) * (1 - SAME_WITHIN)
    )


def _leave_starts(result: Result | None) -> int:
    return (result.leave_in_place_starts or 0) if result and result.may_leave_in_place else 0


def _life(result: Result) -> float:
    return math.inf if result.remaining_cycles is None else result.remaining_cycles


def _stricter(work: Verdict | None, verdict: Verdict) -> Verdict:
    return work if work and work.strictness > verdict.strictness else verdict
