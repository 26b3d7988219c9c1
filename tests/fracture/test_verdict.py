"""The rules, scope and toughness that the case files leave out, and bad input."""

import math
import subprocess
import sys
from datetime import date

import pytest

from fracture import Check, Component, Kind, Method, State, Turbine, Zone, assess, find_steel
from fracture.design_curve import tolerable_size_in_strip
from fracture.paris import simple_cycles
from fracture.vocabulary import SCOPE_NOTES
from fracture.zones import grind_limits
from tests.fracture.cases import flaw, result_of


def test_the_guidelines_worked_example_is_ground_out():
    result = result_of(depth_mm=20, length_mm=40, thickness_mm=80, yield_mpa=460)
    assert result.verdict == "grind"


@pytest.mark.parametrize("paris_m", [2, 2 + 1e-14, 2 + 1e-9])
def test_the_closed_form_holds_at_and_near_an_exponent_of_two(paris_m):
    expected = math.log(25 / 4) / (1e-10 * math.pi * (200 * 0.707) ** 2)
    assert simple_cycles(4, 25, 200, 0.707, 1e-10, paris_m) == pytest.approx(expected)


def test_the_width_correction_refuses_a_narrow_strip():
    with pytest.raises(ValueError, match=r"0\.5"):
        tolerable_size_in_strip(100, 80)


@pytest.mark.parametrize("zone", Zone)
def test_a_cavity_on_both_limits_is_within_them(zone):
    depth_mm, length_mm = grind_limits(zone, 36)
    cavity = {"state": State.GROUND, "zone": zone, "thickness_mm": 36, "length_mm": length_mm}
    assert result_of(**cavity, depth_mm=depth_mm).verdict == "follow_up"
    assert result_of(**cavity, depth_mm=depth_mm + 0.01).verdict == "weld_repair"


@pytest.mark.parametrize(
    ("commissioned", "inspected", "new"),
    [
        (date(2015, 6, 12), date(2025, 6, 12), True),
        (date(2015, 6, 11), date(2025, 6, 12), False),
        (date(2016, 2, 29), date(2026, 2, 28), True),
        (date(2016, 2, 29), date(2026, 3, 1), False),
        (2015, date(2026, 1, 1), False),
        (None, date(2025, 6, 12), False),
    ],
)
def test_a_unit_is_new_for_ten_years(commissioned, inspected, new):
    assert result_of(commissioned=commissioned, inspected=inspected).new_unit is new


@pytest.mark.parametrize(
    ("changes", "notes"),
    [
        ({"yield_mpa": 460}, ""),
        ({"yield_mpa": 461}, "yield_above_460"),
        ({"stress_mpa": 150, "bending_mpa": 51}, "stress_above_zone"),
        ({"stress_mpa": 100, "stress_range_mpa": 201}, "stress_above_zone"),
        ({"yield_mpa": 199}, "stress_above_yield"),
        ({"repair_weld": True}, "not_stress_relieved"),
        ({"repair_weld": True, "stress_relieved": True}, ""),
        ({"turbine": Turbine.BULB, "zone": Zone.C}, ""),
        ({"commissioned": date(1959, 12, 31)}, "toughness_unknown"),
        ({"commissioned": 1959, "upper_shelf_j": 200}, "toughness_unknown"),
        ({"commissioned": 1959, "t0_c": -60}, ""),
        ({"steel": find_steel("cast iron"), "yield_mpa": 250}, "cast_iron"),
        ({"turbine": Turbine.PUMP_TURBINE}, "pump_turbine"),
        ({"painted": True, "method": (Method.PT,)}, "method_unsuitable"),
        ({"painted": True, "method": (Method.PT, Method.ET)}, ""),
        ({"prestress_removed": True}, "prestress_removed"),
        ({"prestress_removed": True, "component": Component.SHELL}, ""),
        ({"prestress_removed": True, "stress_mpa": 180}, ""),
    ],
)
def test_what_the_rules_do_not_cover_goes_to_review(changes, notes):
    result = result_of(**changes)
    assert set(result.notes) & SCOPE_NOTES == set(notes.split())
    assert result.guideline_verdict == "accept"
    expected = ("review", (Check.SCOPE,)) if notes else ("accept", ())
    assert (result.verdict, result.raised_by) == expected


def test_a_cavity_in_brittle_steel_goes_to_review_without_fracture_figures():
    brittle = {"t27j_c": 20, "length_mm": 40, "state": State.GROUND}
    result = result_of(**brittle, depth_mm=14)
    assert (result.verdict, result.notes) == ("review", ("low_toughness",))
    assert result.critical is result.tolerable_size_mm is result.kmat is None
    assert result_of(**brittle, depth_mm=2).verdict == "follow_up"


def test_a_ground_cavity_is_not_deepened_by_the_ligament_that_its_flaw_had():
    assert result_of(state=State.GROUND, depth_mm=14, ligament_mm=3).verdict == "follow_up"


def test_a_ligament_of_an_eighth_of_the_wall_holds():
    assert result_of(ligament_mm=6.25).embedded
    assert result_of(ligament_mm=6.2).depth_mm == 8.2
    assert result_of(ligament_mm=6, depth_mm=6).raised_by == (Check.STRICTER_EMBEDDED,)


def test_et_measures_two_millimetres_and_no_more():
    by_et = {"method": (Method.ET,), "length_mm": 20}
    assert result_of(**by_et, depth_mm=2).leave_in_place_starts == 5000
    assert result_of(**by_et, depth_mm=2.1).depth_mm == 10
    assert not result_of(**by_et, depth_mm=3, kind=Kind.UNDERCUT).may_leave_in_place


def test_a_crack_stays_only_if_half_its_life_covers_a_year():
    crack = {"length_mm": 50, "depth_mm": 15}  # 4,205 cycles
    assert result_of(**crack, starts_per_year=2100).leave_in_place_starts == 2102
    assert not result_of(**crack, starts_per_year=2103).may_leave_in_place


def test_bending_adds_to_the_stress_everywhere_but_in_growth_by_shape():
    bent, pulled = result_of(stress_mpa=120, bending_mpa=60), result_of(stress_mpa=180)
    assert bent.tolerable_size_mm == pulled.tolerable_size_mm
    assert bent.cycles_simple == pulled.cycles_simple
    assert pulled.cycles_shape < bent.cycles_shape < result_of(stress_mpa=120).cycles_shape


@pytest.mark.parametrize(
    ("evidence", "basis", "kmat"),
    [
        ({}, "default", None),
        ({"ctod_mm": 0.2, "t0_c": 50, "upper_shelf_j": 10}, "ctod", None),
        ({"ctod_mm": 0.01, "kmat": 300}, "ctod", 300),
        ({"ctod_mm": 1, "kmat": 60}, "kmat", 60),
        ({"t0_c": -18, "t27j_c": 40, "thickness_mm": 25}, "t0", 76.82),
        ({"t27j_c": -10, "temperature_c": -10, "thickness_mm": 25}, "t27j", 76.82),
        ({"t27j_c": 0, "length_mm": 400}, "t27j", 20 + 56.82 / 2),
        ({"t27j_c": -100}, "t27j", 220),
        ({"t27j_c": -100, "upper_shelf_j": 40}, "t27j", 76.6),
        ({"upper_shelf_j": 12}, "upper_shelf", 38.14),
        ({"upper_shelf_j": 400}, "default", 269.31),
    ],
)
def test_the_best_evidence_of_toughness_governs(evidence, basis, kmat):
    result = result_of(**evidence)
    assert result.toughness_basis == basis
    assert result.kmat == (kmat and pytest.approx(kmat, abs=0.1))


def test_a_correlation_outside_its_range_of_yields_is_noted():
    assert "outside_toughness_range" in result_of(yield_mpa=210, t27j_c=-20).notes
    assert "outside_toughness_range" not in result_of(yield_mpa=210, kmat=100).notes


def test_only_defaults_that_bore_on_the_result_are_named():
    assert {"stress_mpa", "ctod_mm", "paris_c"} <= set(result_of().defaults)
    assert not {"stress_mpa", "ctod_mm"} & set(result_of(stress_mpa=90, t0_c=-40).defaults)
    assert "temperature_c" in result_of(t0_c=-40).defaults
    assert "paris_c" not in result_of(kind=Kind.PORE).defaults


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"depth_mm": math.nan}, "F2: depth_mm must be a finite"),
        ({"position_mm": math.inf}, "F2: position_mm must be a finite"),
        ({"length_mm": 0}, "length_mm must be above 0"),
        ({"bending_mpa": -1}, "bending_mpa must not be negative"),
        ({"t0_c": -300}, "absolute zero"),
        ({"depth_mm": 50.1}, "more than thickness_mm"),
        ({"ligament_mm": 24.1}, "twice ligament_mm"),
        ({"ligament_mm": 10, "depth_mm": None}, "embedded flaw needs"),
        ({"steel": find_steel("cast steel")}, "yield_mpa is needed"),
        ({"kmat": 1e200}, "too large"),
        ({"paris_m": 500}, "too large"),
    ],
)
def test_an_impossible_flaw_is_refused_by_its_cause(changes, cause):
    with pytest.raises(ValueError, match=cause):
        assess([flaw(), flaw(id="F2", **changes)])


def test_no_flaws_give_no_results():
    assert assess([]) == []


def test_the_engine_starts_without_scipy():
    code = "import sys, fracture, fracture.growth_curves; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
