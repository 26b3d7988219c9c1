"""Where each location stands, as the drawing shows it."""

from collections.abc import Collection, Iterable, Mapping
from datetime import date
from enum import Enum

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from assessments.models import Current
from fracture.schedule import open_work
from fracture.vocabulary import Verdict
from inspections.coverage import Outcome
from plants.models import Location, Unit


class State(Enum):
    """Worst first. Clean is last, so that a vane is clean only if all of it is."""

    CRITICAL = "✖", gettext_noop("Critical")
    WORK = "▲", gettext_noop("Open work")
    STALE = "↻", gettext_noop("Stale result")
    LEFT = "◆", gettext_noop("Left in place")
    TO_ANSWER = "!", gettext_noop("Earlier finding to answer")
    FOLLOW_UP = "○", gettext_noop("Follow-up")
    ACCEPTED = "●", gettext_noop("Accepted finding")
    NOT_EXAMINED = "⊘", gettext_noop("Not examined")
    UNANSWERED = "?", gettext_noop("Not yet answered")
    CLEAN = "✓", gettext_noop("Clean")

    @property
    def sign(self) -> str:
        return self.value[0]

    @property
    def text(self) -> str:
        return _(self.value[1])

    @property
    def rank(self) -> int:
        return _RANKS[self]


_RANKS = {state: rank for rank, state in enumerate(State)}
_SETTLED = {State.FOLLOW_UP, State.ACCEPTED}
_OWED = {State.NOT_EXAMINED, State.UNANSWERED}
_OF_OUTCOME = {Outcome.CLEAN: State.CLEAN, Outcome.NOT_EXAMINED: State.NOT_EXAMINED}


def worst(states: Iterable[State]) -> State:
    return min(states, key=_RANKS.__getitem__)


def worst_under_way(states: Iterable[State]) -> State:
    """During an inspection, a finding that needs no work must not hide what is left to do."""
    present = set(states)
    return worst(present - _SETTLED) if present & _OWED else worst(present)


def location_states(
    unit: Unit,
    locations: Iterable[Location],
    outcomes: Mapping[int, Outcome],
    to_answer: Collection[int] = (),
) -> dict[int, State]:
    """The worst of each location's findings, or else what the inspection said of it."""
    stale = {each.pk: each.is_stale for each in locations}
    states = dict.fromkeys(stale, State.UNANSWERED)
    states |= {pk: _OF_OUTCOME[said] for pk, said in outcomes.items() if said in _OF_OUTCOME}
    today = timezone.localdate()
    for finding in unit.findings.live().filter(location__voided_at=None).select_related("current"):
        at, current = finding.location_id, getattr(finding, "current", None)
        found = [_of_finding(current, today)] if current else [State.STALE]
        if finding.pk in to_answer:
            found.append(State.TO_ANSWER)
        if stale.get(at):
            found.append(State.STALE)
        states[at] = worst([states.get(at, State.UNANSWERED), *found])
    return states


def _of_finding(current: Current, today: date) -> State:
    if current.critical:
        return State.CRITICAL
    if current.problem or open_work(current.as_state(""), today):
        return State.WORK
    if current.leave_starts is not None:
        return State.LEFT
    return State.ACCEPTED if current.verdict == Verdict.ACCEPT else State.FOLLOW_UP
