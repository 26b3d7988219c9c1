import csv
import math
from pathlib import Path

import numpy as np
import pytest

from fracture import toughness
from fracture.toughness import fit_charpy, t27j_from_grade, t27j_from_one_temperature

NIST = Path(__file__).parents[4] / "shared" / "data" / "charpy-nist.csv"
TEMPERATURES = [-60, -40, -20, 0, 20, 60, 80]
ENERGIES = [5, 10, 27, 60, 88, 100, 100]


def series(path):
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    return [[float(row[name]) for row in rows] for name in ("temperature_c", "energy_j")]


def noted(curve, words):
    return any(words in note for note in curve.notes)


@pytest.mark.skipif(not NIST.exists(), reason="NIST's data are not part of the project")
def test_nists_pipeline_steel_needs_no_note():
    assert fit_charpy(*series(NIST)).notes == ()


@pytest.mark.parametrize("seed", range(12))
def test_a_known_curve_is_recovered_in_any_order(seed):
    random = np.random.default_rng(seed)
    lower, upper, centre, width = random.uniform([2, 60, -80, 10], [10, 200, 50, 35])
    temperatures = random.permutation(centre + width * np.linspace(-3, 4, 15))
    a, b = (upper + lower) / 2, (upper - lower) / 2
    energies = a + b * np.tanh((temperatures - centre) / width)
    curve = fit_charpy(temperatures, energies)
    assert curve.t27j_c == pytest.approx(centre + width * math.atanh((27 - a) / b), abs=0.1)
    assert curve.upper_shelf_j == pytest.approx(upper, rel=0.01)


@pytest.mark.parametrize("seed", range(12))
def test_scatter_never_puts_t27j_below_a_brittle_test(seed):
    random = np.random.default_rng(seed)
    temperatures = np.arange(-100, 101, 20)
    energies = (62 + 58 * np.tanh(temperatures / 30)) * random.lognormal(0, 0.3, 11)
    curve = fit_charpy(temperatures, energies)
    assert curve.fit.lower_j >= 0
    assert curve.t27j_c >= temperatures[energies < 27].max()
    assert (curve.upper_shelf_j or 0) <= energies.max()


def test_the_tests_last_rise_overrules_a_flattering_toe():
    curve = fit_charpy([-60, -40, -20, -10, 0, 20, 60, 80], [5, 45, 70, 17, 117, 150, 160, 160])
    assert curve.t27j_c == pytest.approx(-9)
    assert curve.t40j_c >= -7.7
    assert noted(curve, "flatters the toe")


def test_tests_on_the_shelves_alone_give_the_warm_end_of_the_gap():
    curve = fit_charpy([-120, -100, -80, 20, 40, 60], [4, 5, 5, 200, 201, 199])
    assert curve.t27j_c == 20
    assert noted(curve, "none in the transition")


def test_one_brittle_specimen_above_t27j_is_noted():
    curve = fit_charpy([*TEMPERATURES, 0, 0], [*ENERGIES, 20, 95])
    assert noted(curve, "A test at 0 °C")


def test_a_rising_series_has_no_shelf():
    curve = fit_charpy([-60, -40, -20, 0, 20], [6, 14, 33, 62, 105])
    assert curve.upper_shelf_j is None
    assert -40 < curve.t27j_c < -20
    assert noted(curve, "no upper shelf")


@pytest.mark.parametrize(
    "energies",
    [[60, 90, 140, 150, 150], [150] * 5, [3, 4, 6, 9, 15], [5] * 5, [5, 20, 35, 30, 25]],
)
def test_no_crossing_gives_no_t27j(energies):
    curve = fit_charpy([-40, -20, 0, 20, 40], energies)
    assert curve.t27j_c is None
    assert noted(curve, "do not cross 27 J")


@pytest.mark.parametrize(
    ("temperatures", "energies", "words"),
    [
        ([], [], "at least one"),
        ([-20, 0, 20, 40], [10, 30, 80, 100], "Too few"),
        ([-20, -20, 0, 0, 20, 20], [10, 12, 30, 33, 80, 85], "Too few"),
        (TEMPERATURES, ENERGIES[1:], "one energy for each"),
        (TEMPERATURES, ENERGIES[::-1], "falls"),
        (TEMPERATURES, [math.nan, *ENERGIES[1:]], "energy"),
        (TEMPERATURES, [-5, *ENERGIES[1:]], "energy"),
        ([math.nan, *TEMPERATURES[1:]], ENERGIES, "temperature"),
    ],
)
def test_a_series_is_refused_with_the_cause(temperatures, energies, words):
    with pytest.raises(ValueError, match=words):
        fit_charpy(temperatures, energies)


@pytest.mark.parametrize(
    ("energy_j", "above_c"),
    [*zip([5, 10, 18, 27, 41, 61, 81, 101], range(-30, 41, 10), strict=True), (34, 5), (300, 40)],
)
def test_t27j_from_one_temperature(energy_j, above_c):
    assert t27j_from_one_temperature(-10, [energy_j - 1, energy_j, energy_j + 1]) == -10 - above_c


def test_under_5_j_is_refused():
    with pytest.raises(ValueError, match="under 5 J"):
        t27j_from_one_temperature(0, [4, 5, 5])


def test_sub_size_specimens_raise_the_transition():
    assert t27j_from_one_temperature(-40, [13.5], specimen_mm=5) == pytest.approx(-20.31, abs=0.005)
    full = fit_charpy(TEMPERATURES, ENERGIES)
    half = fit_charpy(TEMPERATURES, [energy / 2 for energy in ENERGIES], specimen_mm=5)
    assert half.t27j_c - full.t27j_c == pytest.approx(19.69, abs=0.01)
    assert half.upper_shelf_j == pytest.approx(full.upper_shelf_j)
    with pytest.raises(ValueError, match="2 to 10 mm"):
        toughness.sub_size_shift_c(1)


def test_grade_minima():
    at_40_j = -20 - 10 * 13 / 14
    expected = {"S235JRG2": 20, "j0": 0, "S355 J2+N": -20, "S355NL": -50, "S460ML": -50}
    expected |= dict.fromkeys(["S355K2", "S355N", "M"], at_40_j)
    assert {name: t27j_from_grade(name) for name in expected} == pytest.approx(expected)


@pytest.mark.parametrize("name", ["", "S355", "S355+N", "S355MC", "P355N", "St 52-3 N"])
def test_a_grade_without_a_known_minimum_is_refused(name):
    with pytest.raises(ValueError, match="No Charpy minimum"):
        t27j_from_grade(name)


def test_shelf_toughness():
    assert toughness.upper_shelf_toughness(12, 350, 50) == pytest.approx(38.14, abs=0.005)
    # 350 √(0.52 (30/350 − 0.02)) governs.
    assert toughness.upper_shelf_toughness(30, 350, 50) == pytest.approx(64.70, abs=0.005)


def test_correlations_against_values_worked_separately():
    assert toughness.compare_correlations(49, 520) == pytest.approx(
        {
            "Girenko": 119,
            "Logan": None,
            "Sailors–Corten": 102.2,
            "Sanz": 133,
            "Barsom": 124.38,
            "Rolfe–Novak–Barsom": 120.73,
            "Norris": 135.79,
            "Chaudhuri": 266.7,
        },
        abs=0.05,
    )
    assert toughness.compare_correlations(25, 900)["Logan"] == pytest.approx(101.5)


@pytest.mark.parametrize(
    ("name", "least_j", "most_j", "least_mpa", "most_mpa"),
    [
        ("Girenko", 2, 150, 200, 1700),
        ("Logan", 7, 37, 820, 1420),
        ("Sailors–Corten", 7, 70, 410, 815),
        ("Sanz", 5, 50, 274, 820),
        ("Barsom", 4, 82, 270, 1700),
        ("Rolfe–Novak–Barsom", 31, 121, 270, 1700),
        ("Norris", 22, 192, 447, 1696),
        ("Chaudhuri", 40, 63, 520, 520),
    ],
)
def test_each_correlation_keeps_to_its_range(name, least_j, most_j, least_mpa, most_mpa):
    def k(energy_j, yield_mpa):
        return toughness.compare_correlations(energy_j, yield_mpa)[name]

    assert 0 < k(least_j, most_mpa) < k(most_j, most_mpa)
    assert k(least_j, least_mpa) > 0
    assert k(least_j - 1, least_mpa) is k(most_j + 1, least_mpa) is None
    assert k(least_j, least_mpa - 1) is k(least_j, most_mpa + 1) is None
