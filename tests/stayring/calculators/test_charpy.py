from datetime import date

import numpy as np
import pytest
from reportlab.graphics.shapes import Circle, String

from fracture import Flaw, Turbine, Zone, assess
from stayring.calculators import charpy, conversions
from tests.fracture.cases import read_numbers

RUN = {each.name: each.run for each in (*charpy.CALCULATORS, *conversions.CALCULATORS)}
WALL = {"yield_mpa": 355, "thickness_mm": 50}


def rows(temperatures, energies):
    return [
        {"temperature_c": t, "energy_j": e} for t, e in zip(temperatures, energies, strict=True)
    ]


@pytest.mark.parametrize(
    "tests",
    [
        read_numbers("charpy-355emz.csv"),
        rows([0, 0, 0], [18, 24, 21]),
        rows([-60, -40, -20, 0, 20], [6, 14, 33, 62, 105]),
    ],
    ids=["curve", "certificate", "no shelf"],
)
def test_kmat_is_what_an_assessment_uses(tests):
    for drawn in np.random.default_rng(6).uniform([230, 10, -120, 5], [700, 150, 90, 200], (5, 4)):
        wall = dict(zip([*WALL, "temperature_c", "length_mm"], drawn.tolist(), strict=True))
        values = RUN["charpy"](tests=tests, **wall).values
        flaw = Flaw(
            turbine=Turbine.FRANCIS,
            zone=next(iter(Zone)),
            inspected=date(2025, 1, 1),
            stress_mpa=100,
            t27j_c=values["t27j_c"],
            upper_shelf_j=values["upper_shelf_j"],
            **wall,
        )
        assert values["kmat"] == pytest.approx(assess([flaw])[0].kmat)


def test_a_certificate_gives_the_published_transition_toughness():
    answer = RUN["charpy"](tests=rows([0] * 3, [25, 27, 29]), yield_mpa=355, thickness_mm=25)
    assert [answer.values[key] for key in ("t27j_c", "t0_c", "upper_shelf_j")] == [0, -18, 27]
    assert answer.values["transition_k"] == pytest.approx(76.82, abs=0.005)
    assert answer.values["kmat"] == pytest.approx(12 * 27**0.5)
    assert len(answer.assumptions) == 4


def test_far_above_the_transition_only_the_shelf_is_given():
    values = RUN["charpy"](tests=rows([-80] * 3, [100] * 3), **WALL).values
    assert (values["transition_k"], values["kmat"]) == (None, pytest.approx(109))


def test_no_crossing_gives_no_toughness():
    answer = RUN["charpy"](tests=rows(range(0, 50, 10), [3, 4, 6, 9, 15]), **WALL)
    assert set(answer.values.values()) == {None}
    assert "no toughness" in answer.notes[-1]


def test_a_missing_shelf_says_what_the_best_test_supports():
    tests = rows([-60, -40, -20, 0, 20], [6, 14, 33, 62, 100])
    answer = RUN["charpy"](tests=tests, temperature_c=60, **WALL)
    assert "K is only 109 MPa√m" in answer.notes[-1]


def test_the_plot_holds_each_test_and_what_was_read():
    shapes = RUN["charpy"](tests=rows([-20] * 3, [55, 61, 67]), **WALL).plot().contents
    assert sum(isinstance(shape, Circle) for shape in shapes) == 3
    texts = {shape.text for shape in shapes if isinstance(shape, String)}
    assert {"27 J", "T27J: −40 °C", "Mean, taken as the shelf: 61 J"} <= texts


def test_a_grade_is_read_as_its_weakest_certificate():
    certificate = RUN["charpy"](tests=rows([-20] * 3, [40] * 3), **WALL).values
    assert RUN["grade"](grade="S355K2", **WALL).values.items() <= certificate.items()


def test_correlations_out_of_range_give_no_number():
    answer = RUN["correlations"](energy_j=12, yield_mpa=200, thickness_mm=50)
    assert answer.values["lower_shelf_k"] == pytest.approx(38.14, abs=0.005)
    assert [row["name"] for row in answer.values["correlations"] if row["k"]] == ["Girenko"]
    assert "220–850" in answer.notes[-1]


@pytest.mark.parametrize("given", [{"k": 106.78}, {"j": 49.41}, {"ctod_mm": 0.09}])
def test_any_measure_gives_the_others(given):
    values = RUN["convert"](yield_mpa=366, **given).values
    assert [values["k"], values["j"], values["ctod_mm"]] == pytest.approx(
        [106.78, 49.41, 0.09], rel=1e-3
    )


@pytest.mark.parametrize("given", [{}, {"k": 100, "j": 50}])
def test_exactly_one_measure_is_converted(given):
    with pytest.raises(ValueError, match="exactly one"):
        RUN["convert"](yield_mpa=366, **given)
