from dataclasses import asdict

import numpy as np
import pytest

from fracture.toughness import (
    MeasurementErrors,
    evaluate_tension_test,
    kjc_uncertainty,
    mean_crack_mm,
    read_record,
)

# Veijola's specimen LC4.
FRONT = [2.046, 2.215, 2.152, 2.057, 2.159, 2.075, 1.985, 2.038, 2.019]
SIZES = {"width_mm": 9.984, "thickness_mm": 9.983, "net_thickness_mm": 8.27}
FORCE, AREA, COMPLIANCE = 47_536, 5190, 7e-7


def columns(area=AREA, rows=401):
    """A made-up record: elastic to 60% of the force, then a straight line that encloses `area`."""
    forces = np.linspace(0, FORCE, rows)
    plastic = np.maximum(forces / FORCE - 0.6, 0) / 0.4 * area / (0.8 * FORCE)
    return forces, forces * COMPLIANCE + plastic


def evaluate(record=None, front=FRONT, seconds=60, **changes):
    record = record or read_record(*columns(), np.linspace(0, seconds, 401))
    usual = SIZES | {"yield_mpa": 600, "modulus_mpa": 213_000}
    return evaluate_tension_test(front, record, **usual | changes)


def failed(result):
    return [name for name, check in result.checks.items() if check.passed is False]


def test_veijolas_specimen_is_valid():
    result = evaluate()
    assert result.valid is True
    # An elastic J of 13.78 is a K of 56.8.
    assert result.checks["loading_rate"].value == pytest.approx(56.8 / 60, rel=1e-3)
    assert result.checks["straightness"].highest == pytest.approx(0.808, abs=1e-3)
    assert result.checks["kjc_limit"].highest == pytest.approx(192.2, abs=0.1)


def test_the_edges_count_as_one_reading():
    assert mean_crack_mm([1, 5, 5, 5, 5, 5, 5, 5, 1]) == 4.5


@pytest.mark.parametrize(
    ("changes", "name"),
    [
        ({"front": [2, 2, 2, 2, 3, 2, 2, 2, 2]}, "straightness"),
        ({"seconds": 20}, "loading_rate"),
        ({"seconds": 700}, "loading_rate"),
        ({"yield_mpa": 300}, "kjc_limit"),
    ],
)
def test_each_check_can_fail(changes, name):
    result = evaluate(**changes)
    assert (failed(result), result.valid) == ([name], False)


def test_a_slipping_gauge_fails():
    forces, openings = columns()
    openings[120:] += 0.01
    assert failed(evaluate(read_record(forces, openings))) == ["linearity"]


def test_without_times_validity_is_unknown():
    assert evaluate(read_record(*columns())).valid is None


def test_offset_preload_noise_and_the_tail_leave_the_area_alone():
    rng = np.random.default_rng(6)
    for _ in range(20):
        forces, openings = columns()
        start = rng.integers(0, 60)
        forces = np.append(forces[start:] + rng.normal(0, 40, 401 - start), [9000, 100])
        openings = np.append(openings[start:], [0.5, 2]) + rng.uniform(-1, 1)
        record = read_record(forces, openings)
        assert record.compliance_mm_per_n == pytest.approx(COMPLIANCE, rel=0.01)
        assert record.plastic_area_n_mm == pytest.approx(AREA, rel=0.015)


def test_a_pop_in_is_the_fracture_but_an_unloading_is_not():
    forces, openings = columns()
    dipped = np.insert(forces, 301, forces[300] - 4000)
    popped = read_record(dipped, np.insert(openings, 301, openings[301]))
    unloaded = read_record(dipped, np.insert(openings, 301, openings[300] - 4000 * COMPLIANCE))
    assert (popped.force_n, popped.popped_in) == (forces[300], True)
    assert (unloaded.force_n, unloaded.popped_in) == (FORCE, False)
    assert unloaded.plastic_area_n_mm == pytest.approx(AREA, rel=1e-3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: evaluate(front=FRONT[:8]), "9 crack-front"),
        (lambda: evaluate(front=[8] * 9), "0.1 to 0.7"),
        (lambda: evaluate(front=[0.5] * 9), "0.1 to 0.7"),
        (lambda: evaluate(net_thickness_mm=11), "side grooves"),
        (lambda: evaluate(read_record(columns()[0] / 1000, columns()[1])), "units"),
        (lambda: evaluate(read_record(columns()[0], columns()[1] * 1000)), "units"),
        (lambda: read_record(*columns(rows=5)), "3 rows between"),
        (lambda: read_record([], []), "at least 4 rows"),
        (lambda: read_record(columns()[0], -columns()[1]), "does not grow"),
        (lambda: read_record(*columns(), [1, 2]), "a time if any"),
        (lambda: read_record(*columns(), -np.arange(401)), "backwards"),
    ],
)
def test_bad_input_is_refused_with_its_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def uncertainty(area, **sigmas):
    record = read_record(*columns(area))
    errors = MeasurementErrors(**dict.fromkeys(asdict(MeasurementErrors()), 0) | sigmas)
    return kjc_uncertainty(evaluate(record).specimen, record, errors)


def test_uncertainty_agrees_with_propagation_by_hand():
    # KJc goes as √J. The elastic J goes as the force squared; the plastic, as force × opening.
    by_force, by_opening = (2 * 13.78 + 73.01) / 86.79 / 2, 2 * 73.01 / 86.79 / 2
    variance = by_force**2 + by_opening**2
    found = uncertainty(AREA, force_percent=1, opening_percent=2)
    assert found.sigma == pytest.approx(1.425 * variance**0.5, rel=0.02)
    assert found.shares["force"] == pytest.approx(by_force**2 / variance, abs=0.01)
    assert next(iter(found.shares)) == "opening"
    assert found.shares["width"] == 0
    assert found == uncertainty(AREA, force_percent=1, opening_percent=2)


def test_exact_measurements_have_no_shares_and_wild_ones_are_refused():
    assert asdict(uncertainty(AREA)) == {"sigma": 0, "shares": {}}
    with pytest.raises(ValueError, match="uncertainty of a length"):
        uncertainty(AREA, crack_mm=1)
