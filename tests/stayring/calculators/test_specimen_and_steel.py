import pytest

from stayring.calculators import repair_steel, specimen
from stayring.calculators.running import calculate
from tabular.faults import InputError

(SPECIMEN,), (MAX_THICKNESS, SUB_GRADE) = specimen.CALCULATORS, repair_steel.CALCULATORS


def run(calculator, **changes):
    return calculate(calculator, {each.name: each.example for each in calculator.inputs} | changes)


def test_kilonewtons_micrometres_and_seconds_are_read_from_headings():
    values = run(SPECIMEN).values
    assert (values["force_n"], values["valid"]) == (47_000, True)
    assert values["compliance_um_per_kn"] == pytest.approx(0.7)
    # The trapezoids add up to 5,390 N·mm, and the elastic triangle is 773.
    assert values["plastic_area_j"] == pytest.approx(4.617, abs=1e-3)


def test_minutes_are_not_taken_for_seconds():
    with pytest.raises(InputError, match="min"):
        run(SPECIMEN, record=SPECIMEN.inputs[0].example.replace("(s)", "(min)"))


def test_a_stress_is_a_share_of_the_plates_own_yield():
    assert run(SUB_GRADE, stress_mpa="255").values["stress_ratio"] == 0.75


@pytest.mark.parametrize("changes", [{"stress_mpa": ""}, {"stress_ratio": "0.5"}])
def test_exactly_one_stress_is_needed(changes):
    with pytest.raises(InputError, match="either"):
        run(SUB_GRADE, **changes)


@pytest.mark.parametrize(
    ("calculator", "changes", "note"),
    [
        (SUB_GRADE, {"thickness_mm": "190"}, "None of these"),
        (SUB_GRADE, {"stress_mpa": "255"}, "under 5 mm"),
        (MAX_THICKNESS, {"t27j_c": "200"}, "Not even 3 mm"),
        (MAX_THICKNESS, {"no_fatigue": "yes"}, "stops at 200"),
    ],
)
def test_an_answer_at_an_edge_says_so_and_still_plots(calculator, changes, note):
    result = run(calculator, **changes)
    assert note in result.notes[0]
    assert result.drawing().contents
