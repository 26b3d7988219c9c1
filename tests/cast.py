"""One made-up owner, with one person in each role, shared by all tests of the store."""

from datetime import date
from types import SimpleNamespace

import pytest

from accounts import services as accounts
from accounts.roles import COMMAND_LINE, Role
from inspections.services.findings import record_finding
from inspections.services.inspections import create_inspection
from plants.services.locations import create_location
from plants.services.plants import create_plant
from plants.services.units import create_unit
from tests.snapshots import built_once

__all__ = ["cast", "inspection", "location", "log_crack", "unit"]

PASSWORD = "a made-up passphrase"
INSPECTED = date(2025, 6, 12)


def person(organisation, username, role=None):
    user = accounts.create_user(
        actor=COMMAND_LINE,
        organisation=organisation,
        username=username,
        password=PASSWORD,
        email=f"{username}@example.com",
    )
    if role:
        accounts.add_member(actor=COMMAND_LINE, organisation=organisation, user=user, role=role)
    return user


@pytest.fixture
@built_once
def cast(db):
    """`owner`, its `plant`, a user for each role, and the `outsider` who runs the `rival`."""
    owner = accounts.create_organisation(actor=COMMAND_LINE, name="Owner")
    rival = accounts.create_organisation(actor=COMMAND_LINE, name="Rival")
    return SimpleNamespace(
        owner=owner,
        rival=rival,
        plant=create_plant(actor=COMMAND_LINE, organisation=owner, name="Example"),
        outsider=person(rival, "outsider", Role.ADMINISTRATOR),
        **{role.value: person(owner, role.value, role) for role in Role},
    )


@pytest.fixture
@built_once
def unit(cast):
    values = {"name": "G1", "turbine": "francis", "commissioned": 1975}
    return create_unit(actor=cast.engineer, plant=cast.plant, values=values)


@pytest.fixture
@built_once
def location(cast, unit):
    values = {"name": "Vane 4", "zone": "A", "thickness_mm": 50.0, "steel": "TTStE36"}
    return create_location(actor=cast.engineer, unit=unit, values=values)


@pytest.fixture
@built_once
def inspection(cast, unit):
    values = {"started": INSPECTED, "completed": True}
    return create_inspection(actor=cast.inspector, unit=unit, values=values)


@pytest.fixture
def log_crack(cast, location, inspection):
    """Records a finding at `location`, and returns its measurement."""

    def log(**values):
        return record_finding(
            actor=cast.inspector, location=location, inspection=inspection, values=values
        )

    return log
