"""The diagram inside an assessment."""

import json
import random
from dataclasses import replace

import pytest

from casefile import codec, explain
from fracture import Kind, Note, Result, State, Verdict, assess
from reports.pdf.figures.fad import finding_diagram
from tests.fracture.cases import flaw, result_of
from tests.fracture.test_properties import EDGES, WORSENINGS, life, random_flaws

COLLAPSING = {"depth_mm": 20, "length_mm": 300, "stress_mpa": 300, "ctod_mm": 2}


@pytest.fixture(scope="module")
def assessed():
    draw = random.Random(4)
    flaws = [
        replace(
            one,
            tensile_mpa=draw.choice([355, 360, 510]),
            stress_mpa=one.stress_mpa * draw.choice([1, 2]),
        )
        for one in random_flaws(seed=5, count=1200)
    ]
    return flaws, assess(flaws)


def test_it_runs_only_for_a_crack_with_a_tensile_strength():
    assert result_of().fad is None
    assert result_of(tensile_mpa=510, kind=Kind.PORE).fad is None
    found = result_of(tensile_mpa=510, depth_mm=5, length_mm=100, stress_mpa=200).fad
    assert found.lr == pytest.approx(210.526 / 355, rel=1e-5)
    assert found.kmat == pytest.approx((1.5 * 355 * 0.5 * 210_000 / 0.91 / 1000) ** 0.5, rel=1e-4)


def test_a_flaw_outside_is_critical_and_the_words_say_why():
    assert not result_of(**COLLAPSING).critical
    one = flaw(**COLLAPSING, tensile_mpa=400)
    [result] = assess([one])
    assert (result.critical, result.remaining_cycles, result.fad.cycles) == (True, 0, 0)
    assert {Note.DO_NOT_PRESSURISE, Note.BEYOND_YIELD} <= set(result.notes)
    assert "outside the failure assessment diagram" in explain.reason(one, result)
    outcomes = {step.title: step.outcome for step in explain.working(one, result)}
    assert (outcomes["Is it critical?"], outcomes["Is it outside the diagram?"]) == ("No", "Yes")
    assert codec.from_plain(json.loads(json.dumps(codec.to_plain(result))), Result) == result


def test_a_cavity_that_would_be_outside_is_reviewed():
    result = result_of(**COLLAPSING, tensile_mpa=400, state=State.GROUND)
    assert Note.LOW_TOUGHNESS in result.notes
    assert result.verdict.strictness >= Verdict.REVIEW.strictness


def test_stating_a_tensile_strength_makes_nothing_milder(assessed):
    flaws, stated = assessed
    unstated = assess([replace(one, tensile_mpa=None) for one in flaws])
    for was, now in zip(unstated, stated, strict=True):
        assert now.verdict.strictness >= was.verdict.strictness
        assert (now.leave_in_place_starts or 0) <= (was.leave_in_place_starts or 0)
        assert now.critical or not was.critical
        if now.fad:
            lives = (was.remaining_cycles, now.fad.cycles)
            assert now.remaining_cycles == min((x for x in lives if x is not None), default=None)
    assert sum(life(now) < life(was) for was, now in zip(unstated, stated, strict=True)) > 10


@pytest.mark.parametrize("worsen", WORSENINGS.values(), ids=WORSENINGS)
def test_a_worse_flaw_is_never_milder_or_longer_lived(assessed, worsen):
    flaws, before = assessed
    draw = random.Random(2)
    worse = [worsen(one, draw.choice([1.01, 1.2])) for one in flaws]
    for one, was, now in zip(worse, before, assess(worse), strict=True):
        assert now.verdict.strictness >= was.verdict.strictness, one
        assert life(now) <= life(was) * 1.001, one


@pytest.mark.filterwarnings("error")
def test_the_edges_of_the_allowed_input_give_finite_figures_words_and_pictures():
    draw, flaws = random.Random(3), []
    for _ in range(1500):
        edges = {name: draw.choice(values) for name, values in EDGES.items()}
        wall, share = edges["thickness_mm"], draw.choice([5e-324, 1e-9, 1e-4, 0.01, 0.5, 1])
        edges["ligament_mm"] = draw.choice([None, None, 0, (1 - share) * wall / 2])
        edges["tensile_mpa"] = draw.choice([edges["yield_mpa"], edges["yield_mpa"] + 1, 1500])
        flaws.append(flaw(**edges, depth_mm=share * wall))
    for index, (one, result) in enumerate(zip(flaws, assess(flaws), strict=True)):
        if result.fad:
            figures = (result.fad.lr, result.fad.kr, result.fad.reserve_factor)
            assert all(0 <= x < float("inf") for x in (*figures, result.fad.critical_depth_mm))
            assert result.fad.outside == (result.fad.reserve_factor < 1)
            if index < 60:
                assert explain.working(one, result)
                assert finding_diagram(one, result)
