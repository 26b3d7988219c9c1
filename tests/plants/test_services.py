import math
from datetime import date, timedelta
from unittest.mock import patch

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from accounts.models import AuditEvent
from accounts.roles import Right
from core.errors import ConflictError
from plants.access import rights_at
from plants.models import Grant, Location, Plant, Steel, Unit
from plants.services.counters import record_reading, void_reading
from plants.services.locations import create_location, update_location
from plants.services.plants import create_plant, grant_access, void_grant
from plants.services.steels import create_steel
from plants.services.units import create_unit, update_unit, void_unit
from tabular.faults import InputError


def test_a_grant_opens_one_plant_in_one_role_until_it_ends(cast, unit):
    create_plant(actor=cast.administrator, organisation=cast.owner, name="Other")
    create_steel(actor=cast.engineer, organisation=cast.owner, values={"name": "Secret"})
    today = timezone.localdate()
    grant = grant_access(
        actor=cast.administrator,
        plant=cast.plant,
        user=cast.outsider,
        role="inspector",
        expires=today,
    )

    assert list(Plant.objects.visible_to(cast.outsider, Right.INSPECT)) == [cast.plant]
    assert not Plant.objects.visible_to(cast.outsider, Right.PLAN).exists()
    assert not Steel.objects.visible_to(cast.outsider).exists()
    assert Right.INSPECT in rights_at(cast.outsider, cast.plant.pk)
    with patch("django.utils.timezone.now", return_value=timezone.now() + timedelta(days=1)):
        assert not rights_at(cast.outsider, cast.plant.pk)
        assert not Plant.objects.visible_to(cast.outsider, Right.INSPECT).exists()

    Grant.objects.update(expires=today - timedelta(days=1))
    assert not Unit.objects.visible_to(cast.outsider).exists()

    Grant.objects.update(expires=today)
    void_grant(actor=cast.administrator, grant=grant, reason="Contract ended")
    assert not Unit.objects.visible_to(cast.outsider).exists()


@pytest.mark.parametrize("who", ["inspector", "planner", "regulator", "outsider"])
def test_the_register_is_kept_by_engineers_and_administrators(cast, unit, location, who):
    actor = getattr(cast, who)
    with pytest.raises(PermissionDenied):
        update_location(actor=actor, location=location, values={"stress_mpa": 50})
    with pytest.raises(PermissionDenied):
        update_unit(actor=actor, unit=unit, values={"commissioned": 2020})


def test_the_second_of_two_edits_is_a_conflict(cast, unit):
    update_unit(actor=cast.engineer, unit=unit, values={"head_m": 300}, version=1)

    with pytest.raises(ConflictError):
        update_unit(actor=cast.engineer, unit=unit, values={"head_m": 400}, version=1)
    assert Unit.objects.get().head_m == 300


@pytest.mark.parametrize(
    ("values", "column"),
    [
        ({"name": "G1"}, ""),
        ({"name": "G\0"}, "name"),
        ({"turbine": "steam"}, "turbine"),
        ({"design": "vertical"}, "design"),
        ({"commissioned": 2199}, "commissioned"),
        ({"starts_per_year": math.nan}, "starts_per_year"),
        ({"interval_years": 11}, "interval_years"),
        ({"interval_starts": 5001}, "interval_starts"),
    ],
)
def test_a_bad_unit_is_refused_whole(cast, unit, values, column):
    events = AuditEvent.objects.count()
    values = {"name": "G2", "turbine": "francis", **values}

    with pytest.raises(InputError) as refused:
        create_unit(actor=cast.engineer, plant=cast.plant, values=values)

    assert [fault.column for fault in refused.value.faults] == [column]
    assert (Unit.objects.count(), AuditEvent.objects.count()) == (1, events)


def test_spellings_of_one_grade_share_a_steel(cast, unit, location):
    other = create_location(actor=cast.engineer, unit=unit, values={"steel": "tste 355"})

    assert other.steel == location.steel


def test_a_counter_runs_backwards_only_when_replaced(cast, unit):
    at = {"actor": cast.planner, "unit": unit}
    record_reading(**at, date=date(2024, 1, 1), starts=9000)
    with pytest.raises(InputError, match="backwards"):
        record_reading(**at, date=date(2024, 6, 1), starts=10)

    replaced = record_reading(**at, date=date(2024, 6, 1), starts=10, replaced=True)
    record_reading(**at, date=date(2024, 9, 1), starts=200)
    with pytest.raises(InputError, match="backwards"):
        void_reading(actor=cast.planner, reading=replaced, reason="Mistake")


def test_a_unit_is_voided_with_its_locations_and_frees_its_name(cast, unit, location):
    with pytest.raises(InputError, match="reason"):
        void_unit(actor=cast.engineer, unit=unit, reason=" ")

    void_unit(actor=cast.engineer, unit=unit, reason="Wrong plant")

    assert not Location.objects.live().exists()
    create_unit(actor=cast.engineer, plant=cast.plant, values={"name": "G1", "turbine": "pelton"})
    assert Unit.objects.count() == 2
