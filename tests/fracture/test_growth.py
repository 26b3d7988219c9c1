"""The growth integrator against scipy, and the curves drawn from it."""

from itertools import pairwise

import numpy as np
import pytest

from fracture import State, assess
from fracture.growth import grow
from fracture.growth_curves import growth_curves
from tests.fracture.cases import flaw, read_flaws
from tests.fracture.reference import engine_cycles, extreme_flaws, scipy_cycles

CRACK = {
    "depth_mm": 1.0,
    "half_length_mm": 1.5,
    "thickness_mm": 50.0,
    "stress_range_mpa": 30.0,
    "paris_c": 1e-12,
    "paris_m": 3.0,
    "final_depth_mm": 25.0,
}


def test_a_flaw_grows_alike_in_any_block():
    flaws = np.array(extreme_flaws(20_000, seed=4))
    assert engine_cycles(*flaws)[-50:].tolist() == engine_cycles(*flaws[:, -50:]).tolist()


def test_the_threshold_can_be_lifted():
    assert grow(**CRACK).cycles[0] == np.inf
    expected = scipy_cycles(1, 1.5, 50, 30, 0, 1e-12, 3, 25, 1e9)
    assert grow(**CRACK, threshold=0).cycles[0] == pytest.approx(expected, rel=1e-3)


def test_growth_ends_where_any_criterion_says():
    grown = grow(**CRACK, threshold=0, stop=lambda depth, half, rows: half - 10)
    assert grown.half_length_mm[0] == pytest.approx(10)


def test_a_flaw_whose_deepest_point_bending_shuts_grows_in_length_first():
    bent = {"depth_mm": 39, "half_length_mm": 39, "bending_mpa": 900, "final_depth_mm": 40}
    expected = scipy_cycles(39, 39, 50, 30, 900, 1e-12, 3, 40, 1e9)
    assert grow(**CRACK | bent).cycles[0] == pytest.approx(expected, rel=1e-3)


def test_curves_run_from_the_flaw_to_the_cycles_in_its_result():
    flaws = [*read_flaws("findings.csv"), flaw(bending_mpa=80), flaw(kmat=50, length_mm=30)]
    for one, result in zip(flaws, assess(flaws), strict=True):
        if not result.remaining_cycles:
            continue
        curves = growth_curves(one, result, points=12)
        ends = (curves.shape, result.cycles_shape), (curves.simple, result.cycles_simple)
        for curve, cycles in ends:
            assert len(curve) == 12
            assert curve[0][:2] == (0, result.depth_mm)
            assert curve[-1][0] == pytest.approx(cycles, rel=1e-3)
            assert all(np.greater(later, earlier).all() for earlier, later in pairwise(curve))


def test_curves_of_flaws_that_have_no_life_to_draw():
    def curves(**changes):
        return growth_curves(flaw(**changes), assess([flaw(**changes)])[0])

    assert curves(state=State.GROUND) is None
    assert curves(stress_mpa=5).shape == curves(stress_mpa=5).simple == ()
    assert curves(depth_mm=30, length_mm=70).shape == ((0, 30, 70),)
