import math

import numpy as np
import pytest

from fracture import toughness


def test_k_from_j_takes_another_modulus():
    assert toughness.k_from_j(86.79, modulus_mpa=213_000) == pytest.approx(142.5, abs=0.05)


def test_the_flow_stress_takes_1_3():
    expected = math.sqrt(1.3 * 450 * 0.0002 * 210_000 / 0.91)
    assert toughness.k_from_ctod(0.2, 400, tensile_mpa=500) == pytest.approx(expected)


def test_a_bend_test_on_knives():
    assert toughness.ctod_from_bend_test(1.2, 50, 25, 2) == pytest.approx(30 / 106)


def test_conversions_undo_each_other():
    for k, strength in np.random.default_rng(1).uniform([20, 220], [400, 850], (50, 2)):
        assert toughness.k_from_j(toughness.j_from_k(k)) == pytest.approx(k)
        assert toughness.k_from_ctod(toughness.ctod_from_k(k, strength), strength) == pytest.approx(
            k
        )


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: toughness.k_from_j(-1), "J must"),
        (lambda: toughness.j_from_k(math.nan), "K must"),
        (lambda: toughness.k_from_ctod(0.1, 355, tensile_mpa=300), "at least the yield"),
        (lambda: toughness.plane_strain_thickness_mm(80, 0), "yield"),
        (lambda: toughness.ctod_from_bend_test(1, 50, 50), "less than the width"),
        (lambda: toughness.ctod_from_bend_test(1, 50, 25, -1), "knife"),
    ],
)
def test_impossible_values_are_refused(call, words):
    with pytest.raises(ValueError, match=words):
        call()
