import csv
import io

import pytest
from django.urls import reverse

from assessments.models import Easing
from inspections.services.findings import correct_measurement
from plants.services.units import update_unit
from stayring.api.urls import router
from stayring.api.views import Changes
from tests.stayring.world import client_for

REASON = "=1+1 <b>misread</b>"


@pytest.fixture
def eased(cast, log_crack):
    crack = log_crack(length_mm=50, depth_mm=15)
    values = {"length_mm": 5.0, "depth_mm": 1.0}
    correct_measurement(actor=cast.inspector, measurement=crack, values=values, reason=REASON)


def test_the_page_shows_the_edit_beside_what_it_eased(cast, client, eased):
    client.force_login(cast.regulator)
    text = client.get(reverse("easings")).text

    assert "Grind → <strong>Accept</strong>" in text
    assert "50 mm → <strong>5 mm</strong>" in text
    assert "&lt;b&gt;misread" in text


def test_filters_and_access(cast, client, eased):
    def count(user, **asked):
        client.force_login(user)
        shown = len(client.get(reverse("easings"), asked).context["rows"])
        assert client_for(user).get(reverse("api:easings-list"), asked).json()["count"] == shown
        return shown

    assert count(cast.regulator, plant=cast.plant.pk, person="INSP", since="2020-01-01") == 3
    assert count(cast.regulator, person="planner") == count(cast.regulator, until="2020-01-01") == 0
    assert count(cast.outsider) == 0


def test_the_csv_keeps_text_as_text(cast, client, eased):
    client.force_login(cast.regulator)
    content = client.get(reverse("easings-export")).getvalue().decode("utf-8-sig")
    row = list(csv.DictReader(io.StringIO(content)))[-1]

    assert (row["before"], row["after"], row["reason"]) == ("grind", "accept", f"'{REASON}")
    assert "50 mm → 5 mm" in row["edits"]


def test_the_api_gives_the_edit(cast, eased):
    row = client_for(cast.regulator).get(reverse("api:easings-list")).json()["results"][-1]

    assert (row["kind"], row["before"], row["after"]) == ("verdict", "grind", "accept")
    assert row["edits"][0]["changes"]["length_mm"] == [50, 5]


def test_every_patch_takes_a_reason():
    for prefix, resource, _name in router.registry:
        if issubclass(resource, Changes):
            assert "reason" in resource.serializer_class(partial=True).fields, prefix


@pytest.mark.parametrize("route", ["unit-starts", "inspection-edit"])
def test_the_fault_lands_on_the_forms_reason(cast, client, unit, inspection, route):
    update_unit(actor=cast.planner, unit=unit, values={"starts_per_year": 2000.0})
    record, data = {
        "unit-starts": (unit, {"starts_per_year": "600"}),
        "inspection-edit": (inspection, {"started": "2025-06-12", "ended": "2025-06-20"}),
    }[route]
    client.force_login(cast.engineer)
    address, data = reverse(route, args=[record.pk]), data | {"version": record.version}

    refused = client.post(address, data)
    assert list(refused.context["form"].errors) == ["reason"]
    assert 'name="reason"' in refused.text

    assert client.post(address, data | {"reason": "Checked"}).status_code == 302
    assert Easing.objects.get().reason == "Checked"
