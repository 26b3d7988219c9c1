import random
from dataclasses import replace
from datetime import date

import pytest

from fracture.result import Result, Rule
from fracture.schedule import (
    Decision,
    DecisionKind,
    FindingState,
    Observation,
    allowed_decisions,
    finding_state,
    open_work,
)
from fracture.vocabulary import Note, State, Verdict

LEAVE, CLOSE, HISTORY = DecisionKind.LEAVE, DecisionKind.CLOSE, DecisionKind.HISTORY
NOTHING_OPEN = FindingState(id="F1")


def result(verdict, **figures):
    return Result(
        verdict=verdict,
        guideline_verdict=verdict,
        rule=Rule.PAST_GRINDING_LENGTH,
        length_mm=20,
        grinding_length_mm=10,
        max_grind_depth_mm=15,
        max_grind_length_mm=50,
        yield_mpa=355,
        stress_mpa=200,
        stress_range_mpa=200,
        bending_mpa=0,
        stress_relieved=True,
        starts_per_year=1000,
        paris_c=1e-12,
        paris_m=3,
        geometry_factor=0.707,
        **figures,
    )


ACCEPT = result(Verdict.ACCEPT)
CLEAN = result(Verdict.FOLLOW_UP)
REVIEW = result(Verdict.REVIEW, notes=(Note.NOT_STRESS_RELIEVED,), remaining_cycles=20000)
GRIND = result(Verdict.GRIND)
WELD = result(Verdict.WELD_REPAIR)
MAY_STAY = result(Verdict.GRIND, may_leave_in_place=True, leave_in_place_starts=3000)
CRITICAL = result(Verdict.REVIEW, critical=True, remaining_cycles=0)


def june(year):
    return date(year, 6, 1)


def seen(year, outcome, decided=None, *, state=State.FOUND, basis=None, expires=None, **rest):
    decision = decided and Decision(decided, june(year), basis or outcome, expires)
    return Observation(june(year), state, outcome, decision, **rest)


def standing(*history):
    return finding_state("F1", history)


def test_no_work_is_open_without_a_verdict_that_asks_for_it():
    assert standing() == standing(seen(2020, ACCEPT)) == NOTHING_OPEN
    assert allowed_decisions([]) == allowed_decisions([seen(2020, ACCEPT)]) == set()


def test_work_is_due_from_the_day_it_was_first_found():
    state = standing(seen(2019, ACCEPT), seen(2020, GRIND), seen(2021, WELD), seen(2022, GRIND))
    assert (state.work, state.work_since) == (Verdict.WELD_REPAIR, june(2020))


@pytest.mark.parametrize("state", [State.GROUND, State.WELDED])
def test_a_clean_retest_closes_work_and_a_new_crack_opens_it_afresh(state):
    repaired = [seen(2020, CRITICAL), seen(2021, CLEAN, state=state)]
    assert standing(*repaired) == NOTHING_OPEN
    assert standing(*repaired, seen(2024, GRIND)).work_since == june(2024)


def test_a_retest_that_asks_for_work_replaces_the_work_that_was_done():
    history = [seen(2020, GRIND), seen(2021, WELD, state=State.GROUND)]
    assert standing(*history).work is Verdict.WELD_REPAIR
    welded = standing(*history, seen(2022, REVIEW, state=State.WELDED))
    assert (welded.work, welded.work_since) == (Verdict.REVIEW, june(2020))


@pytest.mark.parametrize("first", [seen(2020, GRIND), seen(2020, MAY_STAY, LEAVE)])
def test_a_milder_measurement_needs_an_engineer_to_close_the_work(first):
    milder = standing(first, seen(2021, ACCEPT))
    assert milder == FindingState(id="F1", work=Verdict.GRIND, work_since=june(2020))
    assert CLOSE in allowed_decisions([first, seen(2021, ACCEPT)])
    assert standing(first, seen(2021, ACCEPT, CLOSE)) == NOTHING_OPEN
    assert standing(first, seen(2021, ACCEPT, CLOSE), seen(2022, ACCEPT)) == NOTHING_OPEN


@pytest.mark.parametrize(
    ("outcome", "decided"), [(MAY_STAY, LEAVE), (REVIEW, CLOSE), (WELD, HISTORY)]
)
def test_a_new_measurement_reopens_the_question(outcome, decided):
    assert standing(seen(2020, outcome, decided)).work is None
    again = standing(seen(2020, outcome, decided), seen(2021, outcome))
    assert (again.work, again.leave_starts) == (outcome.verdict, None)


@pytest.mark.parametrize(("now", "starts"), [(3000, 3000), (800, 800), (5000, 3000)])
def test_a_crack_stays_for_the_fewer_of_the_starts_then_and_now(now, starts):
    reassessed = replace(MAY_STAY, leave_in_place_starts=now)
    state = standing(seen(2020, reassessed, LEAVE, basis=MAY_STAY))
    assert state == FindingState(id="F1", leave_starts=starts, sized_on=june(2020))


def test_leaving_lapses_with_its_grounds():
    assert standing(seen(2020, GRIND, LEAVE, basis=MAY_STAY)).work is Verdict.GRIND
    assert standing(seen(2020, MAY_STAY, LEAVE, basis=GRIND)).work is Verdict.GRIND


@pytest.mark.parametrize(
    ("change", "holds"),
    [
        ({"remaining_cycles": 30000}, True),
        ({"remaining_cycles": None}, True),
        ({"notes": (Note.MERGED,)}, True),
        ({"remaining_cycles": 19999.98}, True),  # as another processor may give it
        ({"remaining_cycles": 19997}, False),
        ({"notes": (Note.CAST_IRON,)}, False),
        ({"verdict": Verdict.GRIND}, False),
        ({"critical": True}, False),
    ],
)
def test_a_closure_holds_only_while_the_result_is_no_worse(change, holds):
    state = standing(seen(2020, replace(REVIEW, **change), CLOSE, basis=REVIEW))
    assert (state.work is None) is holds


@pytest.mark.parametrize(("outcome", "decided"), [(REVIEW, CLOSE), (MAY_STAY, LEAVE)])
def test_a_decision_can_expire(outcome, decided):
    state = standing(seen(2020, outcome, decided, expires=june(2022)))
    assert open_work(state, june(2022)) is None
    assert open_work(state, date(2022, 6, 2)) is outcome.verdict


def test_a_crack_that_is_not_found_again_needs_a_review():
    missing = [seen(2020, ACCEPT), seen(2021, None, not_found=True)]
    assert standing(*missing) == FindingState(id="F1", work=Verdict.REVIEW, work_since=june(2021))
    assert standing(missing[0], seen(2021, None, CLOSE, not_found=True)) == NOTHING_OPEN


def test_a_critical_crack_stays_critical_until_it_is_sized_or_repaired():
    assert standing(seen(2020, CRITICAL), seen(2021, None, CLOSE, not_found=True)).critical
    assert standing(seen(2020, CRITICAL), seen(2021, None)).critical


def test_a_retest_that_cannot_be_assessed_closes_nothing():
    state = standing(seen(2020, GRIND), seen(2021, None, state=State.GROUND))
    assert (state.work, state.assessable) == (Verdict.GRIND, False)


@pytest.mark.parametrize(
    ("outcome", "allowed"),
    [
        (REVIEW, {CLOSE, HISTORY}),
        (GRIND, {HISTORY}),
        (MAY_STAY, {LEAVE, HISTORY}),
        (CRITICAL, set()),
        (None, set()),
    ],
)
def test_allowed_decisions(outcome, allowed):
    assert allowed_decisions([seen(2020, outcome)]) == allowed


def test_a_decision_takes_effect_if_and_only_if_it_is_allowed():
    rng = random.Random(4)
    outcomes = [ACCEPT, CLEAN, REVIEW, GRIND, WELD, MAY_STAY, CRITICAL, None]
    for _ in range(1500):
        *earlier, last = (
            seen(
                2000 + n,
                rng.choice(outcomes),
                rng.choice([None, *DecisionKind]),
                state=rng.choice(list(State)),
                not_found=rng.random() < 0.1,
            )
            for n in range(rng.randint(1, 4))
        )
        undecided = [*earlier, replace(last, decision=None)]
        allowed = last.decision is not None and last.decision.kind in allowed_decisions(undecided)
        assert (standing(*earlier, last) != standing(*undecided)) == allowed
