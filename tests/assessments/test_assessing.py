from datetime import date
from hashlib import sha256

import msgspec
import pytest

from assessments import assessing, finding_histories, tasks
from assessments.entries import results_json, with_results
from assessments.models import Assessment, CurrentResult
from assessments.planning.plans import plan_of
from casefile.dossier import Origin
from inspections.models import Finding
from inspections.services.findings import correct_measurement, record_measurement, void_finding
from inspections.services.inspections import create_inspection, update_inspection
from plants.models import Location
from plants.services.counters import record_reading
from plants.services.locations import update_location
from plants.services.steels import update_steel
from plants.services.units import update_unit
from plants.staleness import mark_stale

TODAY = date(2025, 7, 1)
SIZED = {"method": ("MT", "UT")}


def current(measurement):
    return CurrentResult.objects.get(finding=measurement.finding)


def result_json(measurement):
    [result] = results_json(with_results(Finding.objects.filter(pk=measurement.finding_id)))
    return result


def test_a_measurement_is_assessed_as_it_is_recorded(log_crack):
    result = result_json(log_crack(length_mm=50, depth_mm=15, **SIZED))

    assert (result["verdict"], result["leave_in_place_starts"]) == ("grind", 2102)
    assert result["remaining_cycles"] == pytest.approx(4205.27, rel=0.005)
    assert result["stale"] is False


def test_an_assessment_says_where_each_input_came_from(log_crack):
    origins = current(log_crack(length_mm=8, stress_mpa=120)).assessment.origins

    assert origins["thickness_mm"] == Origin.LOCATION
    assert origins["turbine"] == Origin.UNIT
    assert "stress_mpa" not in origins


def test_a_new_neighbour_changes_the_earlier_verdict(cast, log_crack):
    first = log_crack(length_mm=8, position_mm=0)
    assert current(first).verdict == "accept"

    second = log_crack(length_mm=7, position_mm=13)
    assert (current(first).verdict, result_json(first)["length_mm"]) == ("grind", 20)

    void_finding(actor=cast.inspector, finding=second.finding, reason="Entered twice")
    assert current(first).verdict == "accept"
    assert CurrentResult.objects.count() == 1


def test_a_changed_stress_reassesses_and_keeps_the_old_result(cast, location, log_crack):
    crack = log_crack(length_mm=6)

    update_location(actor=cast.engineer, location=location, values={"stress_mpa": 230})

    assert [each.verdict for each in crack.assessments.all()] == ["accept", "review"]


def test_a_changed_steel_reassesses(cast, location, log_crack):
    crack = log_crack(length_mm=40, depth_mm=14, **SIZED)

    update_steel(actor=cast.engineer, steel=location.steel, values={"t27j_c": 20})

    assert result_json(crack)["kmat"] == pytest.approx(54.0671, rel=0.005)
    assert current(crack).critical


def test_a_change_that_bears_on_no_input_adds_no_assessment(cast, unit, log_crack):
    log_crack(length_mm=6)

    update_unit(actor=cast.engineer, unit=unit, values={"designation": "KKS-1"})

    assert Assessment.objects.count() == 1


def test_another_steel_does_not_inherit_the_locations_toughness(cast, location, log_crack):
    update_location(actor=cast.engineer, location=location, values={"ctod_mm": 2.0})

    assert current(log_crack(length_mm=6)).assessment.flaw.ctod_mm == 2.0
    assert current(log_crack(length_mm=6, steel="S235")).assessment.flaw.ctod_mm is None


def test_a_steels_good_ctod_does_not_hide_a_plates_poor_charpy(cast, location, log_crack):
    update_steel(actor=cast.engineer, steel=location.steel, values={"ctod_mm": 0.8})
    update_location(actor=cast.engineer, location=location, values={"t27j_c": 20})

    result = result_json(log_crack(length_mm=40, depth_mm=14, **SIZED))

    assert (result["kmat"], result["critical"]) == (pytest.approx(54.0671, rel=0.005), True)


def test_a_repair_weld_does_not_inherit_stress_relief(cast, location, log_crack):
    update_location(actor=cast.engineer, location=location, values={"stress_relieved": True})

    assert "not_stress_relieved" in result_json(log_crack(length_mm=6, repair_weld=True))["notes"]


def test_years_use_the_measured_rate_unrounded(cast, unit, log_crack):
    crack = log_crack(length_mm=10)
    record_reading(actor=cast.planner, unit=unit, date=date(2020, 1, 1), starts=0)
    record_reading(actor=cast.planner, unit=unit, date=date(2024, 1, 1), starts=1240)

    assert current(crack).assessment.flaw.starts_per_year == 400
    assert result_json(crack)["remaining_years"] == pytest.approx(31314.8 / 310, rel=0.005)


def test_a_wall_thinner_than_the_crack_holds_the_unit(cast, unit, location, log_crack):
    crack = log_crack(length_mm=9, depth_mm=4.5, **SIZED)

    update_location(actor=cast.engineer, location=location, values={"thickness_mm": 4})

    assert result_json(crack)["verdict"] is None
    assert [cause.kind for cause in plan_of(unit, TODAY).plan.causes] == ["cannot_be_assessed"]


def test_a_bulk_change_is_stale_until_the_sweep(
    cast, unit, location, log_crack, monkeypatch, django_capture_on_commit_callbacks
):
    crack = log_crack(length_mm=6)
    monkeypatch.setattr("assessments.write_hooks.INLINE_LIMIT", 0)

    with django_capture_on_commit_callbacks(execute=True):
        values = {"stress_mpa": 230}
        update_location(actor=cast.engineer, location=location, values=values, reason="Measured")
        assert result_json(crack)["stale"] is True
        assert [cause.kind for cause in plan_of(unit, TODAY).plan.causes] == ["stale"]

    assert (result_json(crack)["stale"], current(crack).verdict) == (False, "review")


def test_a_new_method_version_is_stale_until_the_sweep(log_crack, monkeypatch):
    crack = log_crack(length_mm=6)
    monkeypatch.setattr("plants.models.locations.METHOD_VERSION", "next")
    assert result_json(crack)["stale"] is True

    tasks.sweep()
    tasks.sweep()

    assert result_json(crack)["stale"] is False
    assert crack.assessments.count() == 2
    assert current(crack).assessment.method_version == "next"


def test_a_result_from_facts_that_changed_meanwhile_is_dropped(cast, log_crack, monkeypatch):
    crack = log_crack(length_mm=6)
    mark_stale(Location.objects.all())
    real = assessing.assess_histories

    def overtaken(locations):
        histories = real(locations)
        monkeypatch.undo()
        correct_measurement(actor=cast.inspector, measurement=crack, values={"length_mm": 60})
        mark_stale(Location.objects.all())
        return histories

    monkeypatch.setattr(assessing, "assess_histories", overtaken)
    assessing.assess_stale()

    assert current(crack).verdict == "weld_repair"


def test_one_failure_is_recorded_and_does_not_stop_the_sweep(cast, unit, log_crack, monkeypatch):
    crack = log_crack(length_mm=6)
    healthy = Location.objects.create(unit=unit, name="Vane 5")
    mark_stale(Location.objects.all())

    def failing(findings):
        if findings:
            raise ZeroDivisionError
        return []

    monkeypatch.setattr(finding_histories, "assess_findings", failing)
    tasks.sweep()

    failed = Location.objects.get(findings=crack.finding)
    assert failed.is_stale
    assert "ZeroDivisionError" in failed.failure
    assert not Location.objects.get(pk=healthy.pk).is_stale


def test_an_assessment_never_changes(log_crack):
    assessment = current(log_crack(length_mm=6)).assessment

    for change in (assessment.save, assessment.delete, Assessment.objects.all().delete):
        with pytest.raises(TypeError):
            change()
    with pytest.raises(TypeError):
        Assessment.objects.update(verdict="grind")


@pytest.mark.parametrize(("method", "closed"), [("MT", True), ("PT", False)])
def test_a_cavity_is_bare_unless_all_was_tested_by_pt_on_paint(cast, log_crack, method, closed):
    crack = log_crack(length_mm=30, depth_mm=4, **SIZED)
    finding, inspection = crack.finding, crack.inspection
    painted = {"method": (method,), "painted": True}
    update_inspection(actor=cast.engineer, inspection=inspection, values=painted, reason="Made up")
    cavity = {"state": "ground", "length_mm": 40.0, "depth_mm": 6.0}
    record_measurement(actor=cast.engineer, finding=finding, inspection=inspection, values=cavity)

    assert (current(crack).work == "") is closed


def test_a_fingerprint_is_the_hash_of_the_stored_json(cast, log_crack):
    first = log_crack(length_mm=20, depth_mm=4, **SIZED)
    for years in (1, 2, 3):
        day = first.inspected.replace(year=first.inspected.year - years)
        earlier = create_inspection(
            actor=cast.inspector, unit=first.finding.unit, values={"started": day, "ended": day}
        )
        values = {"length_mm": 20 - years, "depth_mm": 4 - years / 2, **SIZED}
        record_measurement(
            actor=cast.inspector, finding=first.finding, inspection=earlier, values=values
        )

    for row in Assessment.objects.all():
        parts = [row.method_version, row.inputs, row.origins, row.results]
        assert row.fingerprint == sha256(msgspec.json.encode(parts, order="sorted")).hexdigest()
    stored = current(first).assessment
    assert len(stored.inputs["spans"]) == len(stored.results["span_checks"]) == 8

    [history] = finding_histories.assess_histories([first.finding.location])
    unsaved = history.measurements[-1].as_assessment(stored.created_at)
    assert (unsaved.flaw, unsaved.result) == (stored.flaw, stored.result)
    assert unsaved.fingerprint == stored.fingerprint
