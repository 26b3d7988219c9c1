"""What removes a crack: a clean test, or an engineer's word."""

from dataclasses import replace

import pytest

from fracture import Note, Zone
from fracture.schedule import DecisionKind, allowed_decisions
from tests.fracture.history.making import (
    TODAY,
    alone,
    day,
    decided,
    found,
    ground,
    plan_of,
    then_not_found,
    then_welded,
    together,
    welded,
)

CRACK = found(2020, "UT", 40, 10)
#: Through 0.9 of the wall.
CRITICAL = found(2020, "UT", 200, 45)
NEXT_DAY = "2020-06-02"
CLOSE, HISTORY = DecisionKind.CLOSE, DecisionKind.HISTORY


@pytest.mark.parametrize(
    ("cavity", "note"),
    [
        (ground(NEXT_DAY, "MT", 34, 7), None),
        (ground(NEXT_DAY, "", 40, 10), None),
        (ground(NEXT_DAY, "PT", 40, 10), None),
        (ground(NEXT_DAY, "VT ET", 40, 10, painted=True), None),
        (welded(NEXT_DAY, "MT", 40), None),
        (ground(NEXT_DAY, "MT", 33.9, 10), Note.CAVITY_TOO_SMALL),
        (ground(NEXT_DAY, "MT", 40, 6.9), Note.CAVITY_TOO_SMALL),
        (ground(NEXT_DAY, "MT", 40), Note.CAVITY_UNSIZED),
        (ground(NEXT_DAY, "RT VT", 40, 10), Note.METHOD_UNSUITABLE),
        (ground(NEXT_DAY, "PT VT", 40, 10, painted=True), Note.METHOD_UNSUITABLE),
    ],
)
def test_only_a_clean_test_closes_work(cavity, note):
    site = alone(CRACK, cavity)
    if note:
        assert (site.result.verdict, note in site.result.notes) == ("review", True)
        assert (site.state.work, site.state.sized_on) == ("grind", day(2020))
    else:
        assert (site.result.verdict, site.state.bears_on_plan) == ("follow_up", False)


def test_an_earlier_record_can_give_the_cavity_its_depth():
    site = alone(CRACK, ground(NEXT_DAY, "VT", 40, 10), ground("2020-06-03", "MT", 40))
    assert (site.size, site.state.work) == ((40, 10), None)


def test_a_repeat_closes_no_work():
    too_deep = [ground(year, "MT", 40, 20) for year in (2020, 2021)]
    assert alone(*too_deep, ground(2022, "MT", 10, 2)).state.work == "weld_repair"
    assert alone(*too_deep, welded(2022, "MT", 40)).state.work is None
    # The earlier one is reviewed for its stress, and the later one would not be.
    assert alone(ground(2020, "MT", 9, 2, stress_mpa=250), ground(2021, "MT", 9, 2)).state.work


@pytest.mark.parametrize(
    ("tested", "excused", "work"),
    [("2020-06-04", False, "weld_repair"), ("2020-06-04", True, None), ("2020-06-05", False, None)],
)
def test_a_weld_is_tested_after_48_hours(tested, excused, work):
    retest = replace(welded(tested, "MT", 40, 10), early_test_excused=excused)
    site = alone(then_welded(CRACK, "2020-06-03"), retest)
    assert (site.state.work, Note.TESTED_TOO_SOON in site.result.notes) == (work, bool(work))


def test_an_engineer_can_make_a_small_cavity_a_clean_test():
    records = [CRITICAL, ground(NEXT_DAY, "MT", 30, 5)]
    assert alone(*records).state.critical
    assert allowed_decisions(alone(*records).observations) == {CLOSE}
    closed = decided(records)
    assert not alone(*closed).state.bears_on_plan
    assert alone(*closed, found(2025, "UT", 6, 7)).size == (30, 7)


def test_that_word_lapses_if_the_crack_was_larger_than_the_engineer_saw():
    _crack, cavity = decided([CRACK, ground(NEXT_DAY, "MT", 30, 5)])
    corrected = found(2020, "UT", 48, 10)
    assert alone(corrected, cavity).state.work == "grind"
    assert alone(corrected, cavity, found(2025, "UT", 6, 7)).size == (48, 10)


def test_a_word_that_expires_removes_no_crack():
    site = alone(*decided([CRACK, ground(NEXT_DAY, "MT", 30, 5)], expires=TODAY))
    assert (site.state.closed_until, site.state.sized_on) == (TODAY, day(2020))


def test_nobody_can_make_a_look_by_eye_a_clean_test():
    records = [CRACK, ground(NEXT_DAY, "VT", 40, 10)]
    assert CLOSE not in allowed_decisions(alone(*records).observations)
    assert alone(*decided(records)).state.work == "grind"
    assert alone(*decided(records[1:])).state.work is None


def test_a_closed_cavity_still_joins_its_neighbour():
    closed = decided([CRACK, ground(NEXT_DAY, "MT", 30, 5, position_mm=0)])
    own, _other = together(closed, [ground(2021, "MT", 30, 5, position_mm=30)])
    assert (own.size, own.state.work, own.state.sized_on) == ((60, 5), "weld_repair", None)


def test_a_crack_is_gone_once_an_engineer_closes_its_not_being_found():
    lost = [then_not_found(found(2020, "UT", 8, 4, position_mm=0), 2021)]
    beside = [found(2022, "UT", 8, 4, position_mm=10)]
    assert together(lost, beside)[1].size == (18, 4)
    gone, other = together(decided(lost), beside)
    assert (gone.state.bears_on_plan, other.size) == (False, (8, 4))


@pytest.mark.parametrize(
    ("values", "again", "gone"),
    [
        ({}, day(1995), True),
        ({}, None, False),
        ({"zone": Zone.C}, day(1995), False),
        ({"ligament_mm": 20}, day(1995), False),
    ],
)
def test_history_is_gone_only_where_a_later_inspection_would_have_seen_it(values, again, gone):
    old = decided([found(1990, "UT", 10, 4, **values)], HISTORY, inspected_again=again)
    assert (alone(*old).state.sized_on is None) is gone


def test_history_that_the_next_inspection_found_again_keeps_its_size():
    old = decided([found(1990, "UT", 40, 10)], HISTORY, inspected_again=day(1995))
    assert alone(*old, found(1995, "UT", 5, 1)).size == (40, 10)
    assert alone(*old, found(2000, "UT", 5, 1)).size == (5, 1)


def test_a_crack_that_is_critical_if_brittle_is_closed_only_with_an_attachment():
    casting = {"commissioned": 1955, "zone": Zone.B, "thickness_mm": 100, "stress_relieved": False}
    records = [found(2026, "UT", 30, 15, **casting)]
    result = alone(*records).result
    assert (result.verdict, result.critical, result.if_brittle.critical) == ("review", False, True)
    assert Note.CRITICAL_IF_BRITTLE in result.notes
    stated = alone(found(2026, "UT", 30, 15, t27j_c=20, **casting)).result
    assert (stated.critical, stated.if_brittle) == (True, None)
    for kind in (CLOSE, HISTORY):
        assert plan_of(alone(*decided(records, kind)).state).status == "hold"
    assert alone(*decided(records, attached=True)).state.work is None
    lost = [then_not_found(records[0], "2026-07-01")]
    assert alone(*decided(lost)).state.work == "review"
    assert not alone(*decided(lost, attached=True)).state.bears_on_plan


@pytest.mark.parametrize(
    "closed",
    [
        [then_not_found(found(2020, "MT", 30), 2021)],
        [found(2020, "MT", 30), ground(2021, "MT", 30)],
    ],
    ids=["not found", "no depth"],
)
def test_a_closure_lapses_when_a_late_record_shows_a_deeper_crack(closed):
    closed = decided(closed)
    assert not alone(*closed).state.bears_on_plan
    assert alone(found(2019, "UT", 30, 20), *closed).state.work == "weld_repair"


@pytest.mark.parametrize(("position_mm", "work"), [(146, None), (146.1, "grind"), (48.9, "grind")])
def test_a_cavity_somewhere_else_removes_no_crack(position_mm, work):
    cavity = ground(NEXT_DAY, "MT", 45, 12, position_mm=position_mm)
    assert alone(found(2020, "UT", 40, 10, position_mm=100), cavity).state.work == work


@pytest.mark.parametrize("repair", [ground, welded])
@pytest.mark.parametrize(
    ("size", "work"), [((26, 6), None), ((27, 3), "review"), ((20, 7), "review")]
)
def test_more_work_is_no_repeat_that_the_eye_could_pass(repair, size, work):
    assert alone(repair(2016, "MT", 20, 3), repair(2020, "VT", *size)).state.work == work
