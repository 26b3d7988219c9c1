import csv
import io

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from accounts.roles import COMMAND_LINE
from assessments.models import CurrentResult
from inspections.services.findings import record_finding
from inspections.services.inspections import create_inspection
from plants.models import Steel
from plants.services.locations import create_location, update_location
from plants.services.units import create_unit
from tests.cast import INSPECTED
from tests.stayring.world import client_for, faults_of

TINY = {"length_mm": 3.0, "depth_mm": 0.5, "method": ("UT",)}
DEEP = {"length_mm": 80.0, "depth_mm": 14.0, "method": ("UT",)}
LOCATIONS = reverse("api:testing-locations")


@pytest.fixture
def place(cast):
    def add(name, *cracks, commissioned=1975, **facts):
        act = {"actor": COMMAND_LINE}
        values = {"name": name, "turbine": "francis", "commissioned": commissioned}
        unit = create_unit(**act, plant=cast.plant, values=values)
        wall = {"name": name, "zone": "A", "thickness_mm": 50.0, "steel": "TTStE36"}
        location = create_location(**act, unit=unit, values=wall | facts)
        inspection = create_inspection(**act, unit=unit, values={"started": INSPECTED})
        for crack in cracks:
            record_finding(**act, location=location, inspection=inspection, values=crack)
        return location

    return add


@pytest.fixture
def fleet(place):
    place("Old", TINY, TINY, TINY, commissioned=1955)
    place("One", DEEP, TINY)
    place("=Two <b>", DEEP, DEEP)
    place("Harmless", TINY)
    place("Tested", DEEP, ctod_mm=0.5)


def ranked(client, **asked):
    rows = client.get(LOCATIONS, asked).json()["results"]
    return [(row["location"], row["stake"], len(row["findings"])) for row in rows]


def test_the_worst_change_comes_first_and_then_the_most_findings(api, cast, fleet):
    assert ranked(api) == [("=Two <b>", "critical", 2), ("One", "critical", 1), ("Old", "held", 3)]
    [steel] = api.get(reverse("api:testing-steels")).json()["results"]
    assert (steel["steel"], steel["findings"], steel["locations"]) == ("TTStE36", 6, 3)
    assert ranked(client_for(cast.outsider)) == []


@pytest.mark.parametrize("t27j_c", [20.0, 60.0])
def test_what_is_foretold_is_what_that_toughness_then_gives(api, place, t27j_c):
    location = place("Vane", DEEP | {"position_mm": 0.0}, TINY | {"position_mm": 45.0})
    foretold = api.get(LOCATIONS, {"t27j_c": t27j_c}).json()["results"][0]["findings"]
    update_location(actor=COMMAND_LINE, location=location, values={"t27j_c": t27j_c}, reason="Test")

    assert len(foretold) == 2
    for each in foretold:
        now = CurrentResult.objects.get(pk=each["finding_id"])
        assert (now.verdict, now.critical) == (each["poor_verdict"], each["poor_critical"])
        assert now.remaining_cycles == each["poor_remaining_cycles"]
    assert ranked(api, t27j_c=t27j_c) == []


def test_a_poorer_value_hides_no_location_that_the_stored_rank_left_out(api, fleet):
    assert [name for name, *_ in ranked(api, t27j_c=80)] == ["=Two <b>", "One", "Old", "Harmless"]


def test_a_review_that_has_another_cause_is_not_offered_for_testing(api, place):
    place("Old and strong", TINY, commissioned=1955, yield_mpa=500.0)
    assert CurrentResult.objects.get().verdict == "review"
    assert ranked(api) == []


def test_the_page_and_the_csv_state_the_assumption_and_keep_text_as_text(api, fleet):
    text = api.get(reverse("testing")).text
    assert "27 J only at 20 °C" in text
    assert "=Two &lt;b&gt;" in text
    assert "Show all steels" not in text
    steel = Steel.objects.get().pk
    assert "findings in TTStE36" in api.get(reverse("testing"), {"steel": steel}).text
    assert "TTStE36" in api.get(reverse("testing-steels")).text

    content = b"".join(api.get(reverse("testing-export"), {"q": "two"}).streaming_content)
    rows = list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))
    assert [(row["location"], row["poor_t27j_c"]) for row in rows] == [("'=Two <b>", "20.0")] * 2


def test_a_bad_value_is_refused_and_not_taken_for_an_empty_list(api, fleet):
    assert faults_of(api.get(LOCATIONS, {"t27j_c": "900"}))[0]["column"] == "t27j_c"
    for name in ("testing", "testing-export"):
        text = api.get(reverse(name), {"t27j_c": "warm"}).text
        assert "field-invalid" in text
        assert "No finding here" not in text


def test_the_queries_do_not_grow_with_the_rows(api, place):
    def queries():
        with CaptureQueriesContext(connection) as made:
            api.get(reverse("testing"))
        return len(made)

    place("First", DEEP)
    few = queries()
    place("Second", DEEP, DEEP)
    assert queries() == few
