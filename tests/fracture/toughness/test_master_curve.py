"""The Master Curve, T0 from tests, its shifts and the lower bounds."""

import math

import numpy as np
import pytest

from fracture import toughness as t
from fracture.toughness.reference import Use
from tests.fracture.cases import CASES


def fit(temperatures, kjc, ligament=1000, yield_mpa=500):
    return t.reference_temperature(temperatures, kjc, 25.4, ligament, yield_mpa)


def scale(above_t0):
    """The K of a lone test that puts T0 this far below it."""
    return 31 + 77 * math.exp(0.019 * above_t0)


@pytest.mark.parametrize(("probability", "k"), [(0.01, 57.80), (0.05, 76.82)])
def test_sixteen_times_the_front_halves_k_above_20(probability, k):
    assert t.master_curve_toughness(18, 0, 400, probability) == pytest.approx(10 + k / 2, abs=0.005)


def test_veijolas_high_constraint_series():
    columns = np.loadtxt(CASES / "kjc-high-constraint.csv", delimiter=",", skiprows=1).T
    found = t.reference_temperature(*columns, 490)
    assert (found.valid, found.used, found.censored, found.notes) == (True, 9, 0, ())
    assert found.weight == pytest.approx(9 / 7)
    assert found.sigma_c == pytest.approx(math.hypot(18.8 / 3, 4))


@pytest.mark.parametrize("seed", range(8))
def test_t0_is_recovered_from_censored_weibull_samples(seed):
    random = np.random.default_rng(seed)
    t0_c = random.uniform(-120, 60)
    temperature = t0_c + random.uniform(-45, 45, 1500)
    b = random.choice([10, 25.4, 100], 1500)
    spread = (11 + 77 * np.exp(0.019 * (temperature - t0_c))) * (25.4 / b) ** 0.25
    found = t.reference_temperature(temperature, 20 + spread * random.weibull(4, 1500), b, b, 400)
    assert found.t0_c == pytest.approx(t0_c, abs=1.5)
    assert found.censored > 50


@pytest.mark.parametrize(
    ("above_t0", "needed", "beta"),
    [(49, 6, 18), (-13.9, 6, 18), (-14.1, 7, 18), (-20, 7, 18.8), (-36, 8, 20.1)],
)
def test_colder_tests_weigh_less(above_t0, needed, beta):
    enough, short = (fit(above_t0, [scale(above_t0)] * n) for n in (needed, needed - 1))
    assert enough.t0_c == pytest.approx(0, abs=1e-6)
    assert enough.sigma_c == pytest.approx(math.sqrt(beta**2 / needed + 16))
    assert (enough.valid, short.valid) == (True, False)
    assert "provisional" in short.notes[0]


def test_a_censored_test_counts_only_as_reaching_its_limit():
    found = fit(0, [100, 110, 900], ligament=10)
    limit = math.sqrt(204_000 * 0.01 * 500 / 27.3)
    k0 = 20 + ((80**4 + 90**4 + (limit - 20) ** 4) / 2) ** 0.25
    assert found.t0_c == pytest.approx(-math.log((k0 - 31) / 77) / 0.019)
    assert (found.used, found.censored, found.weight) == (3, 1, pytest.approx(2 / 6))


def test_tests_left_out_are_named_and_change_nothing():
    found = fit([0, 0, -90, 0], [108, math.nan, 40, 108])
    assert found.t0_c == pytest.approx(0, abs=1e-6)
    assert [p.use for p in found.points] == [Use.USED, Use.NO_RESULT, Use.OUTSIDE_WINDOW, Use.USED]
    assert found.notes[1].endswith("no result: test 2.")
    assert found.notes[2].endswith("from T0: test 3.")


@pytest.mark.parametrize(("warm_tests", "valid"), [(1, True), (2, False)])
def test_a_set_that_never_settles_gives_its_warmest_t0(warm_tests, valid):
    # The tough tests at 49.9 °C pull T0 down until they fall outside its window.
    found = fit([0] * 8 + [49.9] * warm_tests, [108] * 8 + [300 + 60 * (not valid)] * warm_tests)
    assert found.t0_c == pytest.approx(0, abs=1e-6)
    assert "never settles" in found.notes[0]
    assert found.valid is valid


def test_an_odd_yield_and_an_impossible_k_are_noted():
    notes = " ".join(fit(0, [108] * 6 + [2], yield_mpa=900).notes)
    assert "check the units: test 7" in notes
    assert "Yield outside" in notes


def test_the_shifts_by_hand():
    assert t.strain_rate_shift_c(1e-4 * math.e**4, 340) == pytest.approx(2 * 8)
    assert t.loading_rate_shift_c(-83.15, math.e, 722) == pytest.approx(190 / (9.9 * math.e**2 - 1))
    assert t.loading_rate_shift_c(0, 0.1, 355) == 0
    assert t.constraint_shift_c("set", 0.5, 490) == pytest.approx(40 * -0.13625)
    assert t.constraint_shift_c("seb", 0.5, 490) == pytest.approx(40 * 0.1625)


@pytest.mark.parametrize("seed", range(10))
def test_the_lower_bound_and_its_inverses_agree(seed):
    t0_c, k, b, yield_mpa = np.random.default_rng(seed).uniform(
        [-100, 100, 10, 220], [50, 250, 500, 850]
    )
    ductile_c = t.ductile_temperature_c(t0_c, k, b, yield_mpa)
    assert t.lower_bound_toughness(ductile_c, t0_c, b, yield_mpa) == pytest.approx(k)
    assert t.safe_t0_c(ductile_c, k, b, yield_mpa) == pytest.approx(t0_c)
    assert t.ductile_temperature_c(t0_c, k, 2 * b, yield_mpa) >= ductile_c
    end = t.size_effect_end(k, yield_mpa)
    assert end.thickness_mm == pytest.approx(2500 * (end.toughness / yield_mpa) ** 2, rel=0.002)
    assert end.toughness == pytest.approx(k * (25.4 / end.thickness_mm) ** 0.25, rel=0.002)


def test_a_safe_t0_matches_the_papers_closed_form():
    published = 20 - 27.8 * math.log((200 * 0.025**0.25 * 20 / 1.257) ** (2 / 3) - 36.5) + 67.5
    assert t.safe_t0_c(20, 200, 25, 400) == pytest.approx(published, abs=0.1)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (fit, ([], []), "No test has a result"),
        (fit, (0, [math.nan]), "No test has a result"),
        (fit, (0, [300, 400], 5), "all are censored"),
        (fit, (0, [25, 28]), "lower shelf"),
        (fit, (0, [40, 42]), "no uncensored test lies within 50"),
        (fit, (0, [100, -1]), "KJc must be a number above 0"),
        (fit, (math.nan, [100]), "needs a temperature"),
        (fit, ([0, 0], [100]), "one for each"),
        (t.master_curve_toughness, (51, 0), "within 50"),
        (t.master_curve_toughness, (0, 0, 25, 5), "between 0 and 1"),
        (t.master_curve_toughness, (0, 0, 0), "crack front"),
        (t.constraint_shift_c, ("set", 0.2, 600), "under 600"),
        (t.constraint_shift_c, ("seb", 0.95, 400), "a/W"),
        (t.strain_rate_shift_c, (-1, 355), "strain rate"),
        (t.loading_rate_shift_c, (0, 10, 900), "yield"),
        (t.lower_bound_toughness, (0, 0, 50, 200), "220 to 850"),
        (t.safe_t0_c, (0, 36, 500, 400), "fixes no temperature"),
    ],
)
def test_what_cannot_be_said_is_refused(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)
