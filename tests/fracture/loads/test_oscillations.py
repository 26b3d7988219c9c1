import numpy as np
import pytest

from fracture import assess
from fracture.growth_curves import growth_curves
from fracture.loads.oscillations import Oscillation, load_factor
from tests.fracture.cases import flaw, result_of

GUIDELINE = tuple(
    Oscillation(count / 20_000, share) for count, share in ((1e6, 0.1), (1e7, 0.05), (5e3, 0.4))
)
CRACK = {"length_mm": 30.0, "depth_mm": 4.0, "bending_mpa": 20.0}


def test_no_oscillations_change_nothing():
    assert load_factor([]) == 1


@pytest.mark.parametrize("given", [(-1, 0.1), (1, 0), (1, 40), (np.nan, 0.1), (1, np.nan)])
def test_impossible_oscillations_are_refused(given):
    with pytest.raises(ValueError, match="must be"):
        Oscillation(*given)


@pytest.mark.parametrize("m", [2.0, 3.0, 4.0])
def test_only_growth_changes_and_by_the_flaws_own_exponent(m):
    plain = result_of(**CRACK, paris_m=m)
    shaken = flaw(**CRACK, paris_m=m, oscillations=GUIDELINE)
    [result] = assess([shaken])
    faster = 1 + 50 * 0.1**m + 500 * 0.05**m + 0.25 * 0.4**m
    assert result.cycles_simple == pytest.approx(plain.cycles_simple / faster)
    assert result.cycles_shape == pytest.approx(plain.cycles_shape / faster, rel=1e-3)
    for name in ("tolerable_size_mm", "critical_depth_mm", "stress_range_mpa"):
        assert getattr(result, name) == getattr(plain, name)
    curves = growth_curves(shaken, result)
    assert curves.simple[-1][0] == pytest.approx(result.cycles_simple)
    assert curves.shape[-1][0] == pytest.approx(result.cycles_shape, rel=1e-3)


def test_oscillations_never_lengthen_a_life_or_ease_a_verdict():
    rng = np.random.default_rng(3)
    sizes = [
        {"length_mm": length, "depth_mm": length * share, "stress_range_mpa": range_mpa}
        for length, share, range_mpa in rng.uniform((1, 0.05, 5), (60, 0.5, 100), (200, 3))
    ]
    before = assess([flaw(**each) for each in sizes])
    after = assess([flaw(**each, oscillations=GUIDELINE) for each in sizes])
    for plain, shaken in zip(before, after, strict=True):
        assert shaken.verdict.strictness >= plain.verdict.strictness
        if plain.remaining_cycles is not None:
            assert shaken.remaining_cycles <= plain.remaining_cycles
