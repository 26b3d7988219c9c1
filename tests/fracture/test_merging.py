"""Which neighbours join, and what the joined crack is."""

import random
from itertools import combinations

import pytest

from fracture import Check, Kind, Method, Note, State, Verdict, Zone, assess
from tests.fracture.cases import flaw


def on_line(*spans, **changes):
    return [
        flaw(id=name, line="weld", position_mm=start, length_mm=length, **changes)
        for name, start, length in spans
    ]


def lengths(flaws):
    return [result.length_mm for result in assess(flaws)]


def joined_by_the_letter(spans):
    """Join all close pairs at once and repeat, as the rule is worded."""
    spans = list(spans)
    while True:
        grown = list(spans)
        for (i, (a, b)), (j, (c, d)) in combinations(enumerate(spans), 2):
            if max(c - b, a - d) <= min(b - a, d - c):
                for k in (i, j):
                    grown[k] = min(grown[k][0], a, c), max(grown[k][1], b, d)
        if grown == spans:
            return [end - start for start, end in spans]
        spans = grown


def test_joining_agrees_with_the_rule_as_worded():
    draw = random.Random(1)
    flaws, expected = [], []
    for line in range(300):
        spans = [(draw.randrange(200), draw.choice([1, 2, 5, 12, 30])) for _ in range(9)]
        flaws += [flaw(line=str(line), position_mm=at, length_mm=size) for at, size in spans]
        expected += joined_by_the_letter((at, at + size) for at, size in spans)
    assert lengths(flaws) == expected


def test_a_gap_equal_to_the_shorter_length_joins():
    assert lengths(on_line(("a", 0.1, 0.7), ("b", 1.5, 5))) == [6.4, 6.4]
    assert lengths(on_line(("a", 0.1, 0.7), ("b", 1.51, 5))) == [0.7, 5]


@pytest.mark.parametrize(
    "change",
    [
        {"line": "other"},
        {"line": None},
        {"position_mm": None},
        {"kind": Kind.PORE},
        {"state": State.GROUND},
        {"ligament_mm": 20},
    ],
)
def test_only_surface_cracks_placed_on_one_line_join(change):
    other = flaw(**{"line": "weld", "position_mm": 9} | change)
    assert lengths([*on_line(("a", 0, 8)), other]) == [8, 8]


def test_two_measurements_of_one_crack_stay_apart():
    results = assess(on_line(("a", 0, 8), ("a", 2, 9)))
    assert [result.length_mm for result in results] == [8, 9]
    assert not any(Note.MERGED in result.notes for result in results)


def test_each_measurement_joins_the_neighbour_but_not_through_it_the_other():
    results = assess(on_line(("a", 0, 10), ("a", 4, 6), ("b", 14, 6)))
    assert [result.length_mm for result in results] == [20, 16, 20]
    assert [result.merged_with for result in results] == [("b",), ("b",), ("a",)]


def test_two_measurements_do_not_pool_their_reach():
    assert lengths(on_line(("a", 0, 10), ("a", 8, 10), ("b", 33, 20))) == [10, 10, 20]


def test_an_unmeasured_neighbour_does_not_excuse_cracks_that_must_be_ground():
    wall = {"zone": Zone.B, "thickness_mm": 20}
    measured = on_line(("a", 0, 10), ("b", 12, 14), depth_mm=7.5, **wall)
    unmeasured = on_line(("c", 27, 3), depth_mm=None, method=(Method.MT,), **wall)
    assert [assess([one])[0].verdict for one in measured] == [Verdict.ACCEPT] * 2
    assert [result.verdict for result in assess(measured)] == [Verdict.GRIND] * 2
    results = assess(measured + unmeasured)
    assert [result.verdict for result in results] == ["grind", "grind", "review"]
    assert results[0].raised_by == (Check.STRICTER_ALONE,)


def test_a_joined_crack_may_stay_only_if_an_instrument_sized_every_part():
    first = on_line(("a", 0, 8))
    assert assess(first + on_line(("b", 9, 8)))[0].may_leave_in_place
    assert not assess(first + on_line(("b", 9, 8), method=()))[0].may_leave_in_place


def test_a_neighbour_deeper_than_this_wall_makes_it_a_through_crack():
    thin, _ = assess(on_line(("a", 0, 8), thickness_mm=10) + on_line(("b", 9, 8), depth_mm=20))
    assert (thin.depth_mm, thin.critical, thin.verdict) == (10, True, Verdict.WELD_REPAIR)
