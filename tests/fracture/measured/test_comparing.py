"""Expected growth is integrated by scipy, over starts, from formulas written out afresh."""

import random
from dataclasses import replace
from datetime import date
from itertools import pairwise
from math import inf, nan, pi, sqrt

import pytest
from scipy.integrate import solve_ivp

from casefile.codec import from_plain, to_plain
from fracture import Flaw, Method, Note, Result, State, Turbine, Verdict, Zone, assess, find_steel
from fracture.defaults import POOR_T27J_C
from fracture.growth_curves import growth_curves
from fracture.measured import (
    History,
    RateBasis,
    Sighting,
    Starts,
    compare_sizings,
    starts_at_lowest_rate,
    with_histories,
)
from fracture.schedule import Reading
from fracture.toughness_sensitivity import stake_of, stakes
from presentation import explain
from tests.fracture.reference import factors

FAST, SCALED, BACK = Note.GROWING_FASTER_THAN_MODEL, Note.MEASURED_RATE_USED, Note.RECURRING
PAIR = {"thickness_mm": 50, "stress_range_mpa": 200, "length_before_mm": 20, "depth_before_mm": 4}


def integrated(depth, length, starts, *, stress=200, paris_c=1e-12, wall=50):
    """The growth in depth and in length."""

    def rates(_, size):
        return [paris_c * (stress * y * sqrt(pi * size[0])) ** 3 for y in factors(*size, wall)[:2]]

    a, c = solve_ivp(rates, (0, starts), [depth, length / 2], rtol=1e-9, atol=1e-12).y[:, -1]
    return a - depth, 2 * c - length


def life(result):
    return inf if result.remaining_cycles is None else result.remaining_cycles


def seen(year, length, depth=None, *, worked=False, inspection=None, **more):
    stated = {"id": "1", "method": (Method.UT,), "stress_mpa": 200} | more
    flaw = Flaw(
        turbine=Turbine.FRANCIS,
        zone=Zone.A,
        thickness_mm=50,
        steel=find_steel("TTStE36"),
        inspected=date(year, 6, 1),
        length_mm=length,
        depth_mm=depth,
        **stated,
    )
    return Sighting(flaw, inspection or year, worked)


def last(*findings, per_year=1000, location="weld"):
    """The flaw and result of the last finding's last sighting."""

    def count(since, until):
        return Starts(per_year * (until.year - since.year))

    linked = with_histories([History(each, count, location) for each in findings])
    flaws = [flaw for each in linked for flaw in each]
    return flaws[-1], assess(flaws)[-1]


def test_modelled_growth_and_the_scaled_c_agree_with_an_independent_integration():
    rng = random.Random(7)
    for _ in range(15):
        depth, stress, starts = rng.uniform(2, 8), rng.uniform(60, 200), rng.uniform(100, 3000)
        length = depth * rng.uniform(2.5, 10)
        deeper, longer = integrated(depth, length, starts, stress=stress)
        checks = compare_sizings(
            thickness_mm=50,
            stress_range_mpa=stress,
            starts=starts,
            length_before_mm=length,
            length_after_mm=length + longer + 7,
            depth_before_mm=depth,
            depth_after_mm=depth + deeper + 4,
        )
        assert [c.modelled_mm for c in checks] == pytest.approx([deeper, longer], rel=2e-3)
        for index, check in enumerate(checks):
            again = integrated(depth, length, starts, stress=stress, paris_c=check.factor * 1e-12)
            assert again[index] == pytest.approx(check.measured_mm, rel=3e-3)


@pytest.mark.parametrize(("over_mm", "fast"), [(-0.02, False), (0.02, True)])
def test_the_limit_is_twice_the_sizing_error(over_mm, fast):
    deeper, longer = integrated(4, 20, 2000)
    after = {"depth_after_mm": 7 + deeper + over_mm, "length_after_mm": 26 + longer + over_mm}
    checks = compare_sizings(**PAIR, **after, starts=2000)
    assert [each.too_fast for each in checks] == [fast, fast]


@pytest.mark.parametrize("starts", [2000, 12_000])
@pytest.mark.parametrize(("over_mm", "scaled"), [(-0.02, False), (0.02, True)])
def test_growth_beyond_both_the_model_and_the_allowance_sets_the_rate(starts, over_mm, scaled):
    growth = max(integrated(4, 20, starts)[0], 3) + over_mm
    depth, _ = compare_sizings(**PAIR, depth_after_mm=4 + growth, length_after_mm=20, starts=starts)
    assert not depth.too_fast
    assert (depth.factor is not None) is scaled


def test_a_little_more_stress_does_not_explain_growth_away():
    def at(stress):
        return last([seen(2020, 20, 3, stress_mpa=stress), seen(2022, 20, 6.3, stress_mpa=stress)])

    assert integrated(3, 20, 2000, stress=160)[0] < 0.3 < integrated(3, 20, 2000, stress=170)[0]
    (_, low), (flaw, high) = at(160), at(170)
    assert (FAST in low.notes, SCALED in low.notes) == (True, False)
    assert (FAST in high.notes, SCALED in high.notes) == (False, True)
    grown = integrated(3, 20, 2000, stress=170, paris_c=high.paris_c)[0]
    assert grown == pytest.approx(3.3, rel=2e-3)
    assert high.remaining_cycles <= low.remaining_cycles * 1.0001
    assert not high.may_leave_in_place
    assert "It deepened by 3.3 mm in 2,000 starts" in explain.reason(flaw, high)


def test_more_stress_never_lengthens_the_life_of_a_crack_that_was_sized_twice():
    rng = random.Random(5)
    histories = []
    for _ in range(60):
        depth, length = rng.uniform(1, 8), rng.uniform(16, 60)
        later = length + rng.uniform(0, 9), depth + rng.uniform(2, 5)
        count = starts_at_lowest_rate((), [rng.uniform(100, 8000)])
        for stress in range(20, 201, 10):
            sizings = (
                seen(2020, length, depth, stress_mpa=stress),
                seen(2022, *later, stress_mpa=stress),
            )
            histories.append(History(sizings, count))
    results = assess([each[-1] for each in with_histories(histories)])
    assert sum(SCALED in each.notes for each in results) > 50
    for lower, higher in pairwise(results):
        if higher.stress_mpa > lower.stress_mpa:
            assert life(higher) <= life(lower) * 1.001
            assert higher.verdict.strictness >= lower.verdict.strictness


@pytest.mark.parametrize(
    "wrong", [{"starts": -1}, {"starts": inf}, {"depth_after_mm": 51}, {"paris_c": nan}]
)
def test_impossible_sizings_are_refused(wrong):
    with pytest.raises(ValueError, match=r"must|more than"):
        compare_sizings(**PAIR | {"starts": 10, "length_after_mm": 21} | wrong)


def test_a_fast_crack_loses_its_leave_and_its_life_follows_the_measured_rate():
    flaw, result = last([seen(2020, 20, 4), seen(2022, 22, 9)])
    (alone,) = assess([replace(flaw, spans=())])

    assert alone.may_leave_in_place
    assert FAST in result.notes
    assert not result.may_leave_in_place
    assert integrated(4, 20, 2000, paris_c=result.paris_c)[0] == pytest.approx(5, rel=2e-3)
    assert result.remaining_cycles == pytest.approx(alone.remaining_cycles / result.growth_factor)
    assert "It deepened by 5.0 mm in 2,000 starts" in explain.reason(flaw, result)
    assert "C at the measured rate" in [step.title for step in explain.working(flaw, result)]
    assert "Paris law: C = 1e-12" in " ".join(explain.assumptions(flaw, result)).replace("−", "-")
    assert assess([from_plain(to_plain(flaw), Flaw)]) == [from_plain(to_plain(result), Result)]


def test_a_depth_that_was_not_measured_is_not_compared():
    flaw, result = last([seen(2020, 10, 1, method=(Method.MT,)), seen(2022, 12, 8)])
    assert [span.dimension for span in flaw.spans] == ["length"]
    assert result.span_checks[0].modelled_mm == pytest.approx(integrated(5, 10, 2000)[1], rel=2e-3)
    assert FAST not in result.notes


def test_small_steps_add_up_since_the_first_sizing():
    flaw, result = last([seen(2020, 20, 4), seen(2021, 20, 6.5), seen(2022, 20, 9)], per_year=100)
    fast = [span for span, c in zip(flaw.spans, result.span_checks, strict=True) if c.factor]
    assert [(span.since.year, span.until.year) for span in fast] == [(2020, 2022)]


@pytest.mark.parametrize(
    "later",
    [seen(2022, 40, 12, worked=True), seen(2022, 40, 12, inspection=2020), seen(2020, 40, 12)],
)
def test_grinding_and_a_second_look_are_not_growth(later):
    assert last([seen(2020, 20, 4), later])[0].spans == ()


def test_a_pass_that_leaves_the_crack_does_not_unsay_its_growth():
    history = [seen(2020, 20, 4), seen(2022, 22, 9), seen(2022, 30, 10, worked=True)]
    assert last(history)[1].growth_factor == last(history[:2])[1].growth_factor > 1


def test_a_merged_size_is_not_growth():
    neighbour = [seen(2022, 20, 4, id="2", line="b", position_mm=25)]
    own = [seen(year, 20, 4, line=n, position_mm=0) for year, n in ((2020, "a"), (2022, "b"))]
    _flaw, result = last(neighbour, own)
    assert result.length_mm == 45
    assert [check.measured_mm for check in result.span_checks] == [0, 0]


@pytest.mark.parametrize(("position_mm", "may_stay"), [(25, False), (200, True)])
@pytest.mark.parametrize("before", [{"depth": 1}, {"depth": 1, "state": State.GROUND}])
def test_a_crack_joined_to_one_that_may_not_stay_may_not_either(before, position_mm, may_stay):
    place = {"position_mm": 0, "stress_mpa": 100}
    flagged = [seen(2020, 20, line="a", **before, **place), seen(2022, 20, 6, line="b", **place)]
    neighbour = [seen(2022, 20, 4, id="2", line="b", position_mm=position_mm, stress_mpa=100)]
    assert {FAST, BACK} & set(last(neighbour, flagged)[1].notes)
    _flaw, result = last(flagged, neighbour)
    assert result.verdict is Verdict.GRIND
    assert result.may_leave_in_place is may_stay


def test_growth_with_no_starts_is_put_down_to_one():
    _flaw, result = last([seen(2020, 20, 4), seen(2022, 20, 9)], per_year=0)
    assert integrated(4, 20, 1, paris_c=result.paris_c)[0] == pytest.approx(5, rel=2e-3)
    assert FAST not in last([seen(2020, 20, 4), seen(2022, 20, 7)], per_year=0)[1].notes


def test_a_crack_that_grew_below_the_threshold_gets_a_life():
    flaw, result = last([seen(2020, 8, 2, stress_mpa=15), seen(2022, 14, 6, stress_mpa=15)])
    assert Note.NO_GROWTH in assess([replace(flaw, spans=())])[0].notes
    assert Note.NO_GROWTH not in result.notes
    assert Note.SHORT_LIFE in result.notes
    assert result.verdict is Verdict.GRIND
    assert growth_curves(flaw, result).shape[-1][0] == pytest.approx(result.cycles_shape, rel=2e-3)


def test_a_history_never_makes_anything_milder():
    rng = random.Random(11)

    def sighting(year, stress):
        depth = rng.choice([None, rng.uniform(0.5, 50)])
        bending = rng.choice([0, 150])
        return seen(year, rng.uniform(1, 300), depth, stress_mpa=stress, bending_mpa=bending)

    histories = [
        History(
            [sighting(year, stress) for year in (2010, 2015, 2020)],
            starts_at_lowest_rate((), [rng.choice([0, 10, 1000, 20_000])]),
        )
        for stress in (rng.uniform(2, 300) for _ in range(300))
    ]
    flaws = [each[-1] for each in with_histories(histories)]
    results = assess(flaws)
    assert 30 < sum(FAST in each.notes for each in results) < 270
    for result, alone in zip(results, assess([replace(f, spans=()) for f in flaws]), strict=True):
        assert result.verdict.strictness >= alone.verdict.strictness
        assert result.paris_c >= alone.paris_c
        assert (result.leave_in_place_starts or 0) <= (alone.leave_in_place_starts or 0)
        assert {FAST, SCALED} & set(result.notes) or replace(result, span_checks=()) == alone


@pytest.mark.parametrize(
    ("year", "position_mm", "location", "back"),
    [
        (2022, None, "weld", True),
        (2022, 120, "weld", True),
        (2022, 85, "weld", True),
        (2022, 131, "weld", False),
        (2022, 120, None, False),
        (2020, 120, "weld", False),
    ],
)
def test_a_new_crack_at_a_ground_site_is_recurring(year, position_mm, location, back):
    ground = [seen(2020, 20, 4, position_mm=100), seen(2020, 30, 5, state=State.GROUND)]
    _flaw, result = last(
        ground, [seen(year, 20, 4, id="2", position_mm=position_mm)], location=location
    )
    assert (BACK in result.notes, result.may_leave_in_place) == (back, not back)


def test_a_crack_found_again_after_a_clean_test_is_recurring_and_has_not_grown():
    history = [seen(2018, 5, 1), seen(2018, 30, 5, state=State.WELDED), seen(2022, 20, 4)]
    flaw, result = last(history, location=None)
    assert flaw.spans == ()
    assert "where 1 was welded and tested clean on 2018-06-01" in explain.reason(flaw, result)
    assert BACK in last([*history, seen(2023, 20, 4)])[1].notes
    assert BACK not in last([*history[:2], seen(2018, 20, 4), seen(2022, 20, 4)])[1].notes


def test_days_that_nothing_counted_run_at_the_lowest_rate():
    first, second, third = (date(year, 1, 1) for year in (2012, 2016, 2020))
    readings = [Reading(first, 0), Reading(second, 1200)]
    assert starts_at_lowest_rate(readings, [900])(first, second) == Starts(1200)
    for counts, rates, expected in (
        (readings, [900], Starts(2400, 1200, 300, RateBasis.MEASURED)),
        (readings, [900, 100], Starts(1600, 400, 100, RateBasis.STATED)),
        ((), [None], Starts(8000, 8000, 1000, RateBasis.ASSUMED)),
    ):
        assert starts_at_lowest_rate(counts, rates)(first, third) == expected


def test_a_long_history_counts_the_starts_of_each_span_once():
    asked = []

    def count(since, until):
        asked.append((since.year, until.year))
        return Starts(100)

    years = range(1900, 2000)
    [flaws] = with_histories([History([seen(year, 20, 4) for year in years], count)])

    from_the_first = {(1900, year) for year in years[1:]}
    assert sorted(asked) == sorted({*pairwise(years), *from_the_first})
    assert len(flaws[-1].spans) == 60


def test_a_span_that_two_flaws_share_is_checked_under_the_loads_of_each():
    flaw, _result = last([seen(2020, 20, 4), seen(2022, 21, 4.5)])
    results = assess([flaw, replace(flaw, stress_mpa=120)])

    for result, stress in zip(results, (200, 120), strict=True):
        modelled = [check.modelled_mm for check in result.span_checks]
        assert modelled == pytest.approx(integrated(4, 20, 2000, stress=stress), rel=0.005)


def test_stakes_are_those_of_whole_results():
    rng, sizes = random.Random(2), []
    for _ in range(150):
        depth, stress = rng.uniform(2, 12), rng.uniform(60, 200)
        later = seen(2022, 31, depth + rng.choice([0, 4]), stress_mpa=stress)
        sizes.append([seen(2020, 30, depth, stress_mpa=stress), later])
    linked = with_histories([History(each, lambda *_days: Starts(4000)) for each in sizes])
    flaws = [flaw for each in linked for flaw in each]
    results = assess(flaws)
    poor = assess([replace(flaw, t27j_c=POOR_T27J_C) for flaw in flaws])

    expected = dict(enumerate(map(stake_of, results, poor)))
    assert stakes(flaws, results) == expected
    assert len(set(expected.values())) >= 3
