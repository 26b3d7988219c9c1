"""A location's stress from its drawing. By hand: 9.81e-3 × 500 × 2,000 / (2 × 50) = 98.1 MPa."""

import pytest
from django.urls import reverse

from assessments.models import CurrentResult
from assessments.planning.plans import plan_of
from inspections.models import Measurement
from plants.services.locations import create_location, update_location
from plants.services.units import update_unit
from tabular.faults import InputError
from tests.cast import INSPECTED
from tests.integrations.test_exported_tables import TABLES, exported, load, results

PIPE = {"stress_formula": "pipe", "diameter_mm": 2000.0}


@pytest.fixture
def edit(cast, unit, location):
    """Gives `location` the pipe, under 500 m. Returns a function that edits it or its unit."""

    def change(reason="Made up", **values):
        if "head_m" in values:
            return update_unit(actor=cast.engineer, unit=unit, values=values, reason=reason)
        return update_location(actor=cast.engineer, location=location, values=values, reason=reason)

    change(head_m=500.0)
    change(**PIPE)
    return change


def stress():
    return CurrentResult.objects.get().stress_mpa


def finding_page(client, cast, measurement):
    client.force_login(cast.engineer)
    return client.get(reverse("finding", args=[measurement.finding_id])).text


def test_the_stress_follows_the_head_and_the_wall(edit, location, log_crack, client, cast):
    crack = log_crack(length_mm=20.0)
    assert (stress(), location.stress_mpa) == (98.1, None)
    page = finding_page(client, cast, crack)
    assert "From the drawing, at a head of 500 m: σ = p D / (2 t) = 4.905 × 2,000" in page
    assert "Stress from the drawing: Straight pipe" in page
    edit(head_m=1000.0)
    assert stress() == 196.2
    edit(thickness_mm=60.0)
    assert stress() == 163.5


def test_lowering_the_head_to_a_milder_verdict_needs_a_reason(edit, log_crack):
    edit(head_m=1900.0)
    log_crack(length_mm=10.0, depth_mm=2.0)
    with pytest.raises(InputError) as refused:
        edit(head_m=300.0, reason="")
    assert refused.value.faults[0].column == "reason"


@pytest.mark.parametrize(
    ("change", "why"),
    [({"head_m": None}, "no head"), ({"thickness_mm": 4.0}, "1226.3 MPa, outside 1 to 1000")],
)
def test_a_drawing_that_gives_no_stress_gives_no_verdict(
    edit, log_crack, client, cast, change, why
):
    crack = log_crack(length_mm=20.0)
    edit(**change)
    assert why in CurrentResult.objects.get().problem
    assert stress() is None
    assert why in finding_page(client, cast, crack)
    assert why in client.get(reverse("location", args=[crack.finding.location_id])).text


def test_a_measurements_own_stress_wins_and_says_so(edit, log_crack, client, cast):
    crack = log_crack(length_mm=20.0, stress_mpa=60.0)
    assert stress() == 60
    assert "overruling the drawing&#x27;s 98.1 MPa" in finding_page(client, cast, crack)


@pytest.mark.parametrize(
    ("values", "column"),
    [
        ({"stress_mpa": 100.0}, "stress_mpa"),
        ({"stress_formula": "bend"}, "angle_deg"),
        ({"stress_formula": "bend", "angle_deg": 21.0}, "angle_deg"),
        ({"angle_deg": 10.0}, "angle_deg"),
        ({"diameter_mm": 2.0}, "diameter_mm"),
        ({"component": "stay_vane"}, "stress_formula"),
        ({"diameter_mm": 20_000.0, "thickness_mm": 20.0}, "stress_formula"),
    ],
)
def test_a_wrong_drawing_is_refused(edit, values, column):
    with pytest.raises(InputError) as refused:
        edit(**values)
    assert refused.value.faults[0].column == column


def test_the_schedule_sees_it_without_a_finding(edit, unit):
    edit(bending_mpa=10.0)
    assert not any(duty.consider_shorter for duty in plan_of(unit, INSPECTED).plan.duties)
    edit(head_m=1500.0)
    planned = plan_of(unit, INSPECTED)
    assert planned.facts.highest_stress_mpa == pytest.approx(304.3)
    assert any(duty.consider_shorter for duty in planned.plan.duties)


def test_many_take_a_drawing_at_once_in_place_of_their_stress(edit, cast, unit, client):
    values = {"name": "Shell", "thickness_mm": 40.0, "stress_mpa": 90.0}
    create_location(actor=cast.engineer, unit=unit, values=values)
    client.force_login(cast.engineer)
    address = reverse("locations", args=[unit.pk])
    page = client.get(address)
    assert "must be the highest, with any pressure rise" in page.text
    typed = {"seen": page.context["form"]["seen"].value(), "scope": "all"} | PIPE
    assert "both a stated stress and" in client.post(address, typed).text
    assert "122.7" in client.post(address, typed | {"clear": "stress_mpa"}, follow=True).text
    typed = {"seen": client.get(address).context["form"]["seen"].value(), "scope": "all"}
    client.post(address, typed | {"clear": "stress_formula"})
    assert set(unit.locations.values_list("stress_formula", "diameter_mm")) == {("", None)}


def test_the_api_sets_a_spiral_case(edit, location, api):
    edit(head_m=400.0)
    location.refresh_from_db()
    shell = {"section_radius_mm": 1000, "centre_radius_mm": 4000, "angle_deg": 0}
    body = shell | {"stress_formula": "spiral_case", "submergence_m": 7.7, "thickness_mm": 40}
    body["version"] = location.version
    shown = api.patch(f"/api/v1/locations/{location.pk}/", body, format="json").json()
    assert (shown["drawn_stress_mpa"], shown["diameter_mm"]) == (116.7, None)


def test_an_export_rebuilds_the_results_and_never_freezes_the_stress(cast):
    for kind, text in TABLES.items():
        load(cast.owner, kind, text.encode())
    crack = Measurement.objects.filter(finding__label="007")
    location = crack.get().finding.location
    update_location(actor=cast.engineer, location=location, values=PIPE, reason="Made up")
    for kind in TABLES:
        load(cast.rival, kind, exported(cast.owner, kind))
    assert results(cast.rival) == results(cast.owner)

    crack = crack.filter(finding__location=location)
    load(cast.owner, "findings", exported(cast.owner, "findings").replace(b"c, d", b"edited"))
    assert crack.get().remarks.endswith("edited")
    load(cast.owner, "units", b"plant,unit,turbine,head_m\nNorth,01,francis,500\n")
    assert crack.get().finding.current.stress_mpa == 98.1

    update_unit(actor=cast.engineer, unit=location.unit, values={"head_m": None}, reason="Made up")
    with pytest.raises(InputError) as refused:
        load(cast.rival, "findings", exported(cast.owner, "findings"))
    assert {fault.value for fault in refused.value.faults} == {"the drawing gives none"}
