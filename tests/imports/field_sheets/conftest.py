import pytest

from imports.field_sheets.importing import import_field_sheet
from inspections.services.findings import record_finding
from plants.services.layouts import generate_locations
from plants.services.locations import update_locations
from tests.snapshots import built_once


@pytest.fixture
@built_once
def vanes(cast, unit):
    """The twelve locations in zones A and B of two vanes, those in A first."""
    made = generate_locations(actor=cast.engineer, unit=unit, count=2)
    wall = {"thickness_mm": 50.0, "steel": "TTStE36"}
    update_locations(actor=cast.engineer, unit=unit, locations=made, values=wall)
    return sorted((each for each in made if each.zone in "AB"), key=lambda each: each.zone)


@pytest.fixture
def earlier(cast, vanes, inspection):
    def log(at=0, **values):
        where = {"location": vanes[at], "inspection": inspection}
        return record_finding(actor=cast.inspector, **where, values=values).finding

    return log


@pytest.fixture
def send(cast):
    def send(sheet, actor=cast.inspector, **how):
        content = getattr(sheet, "content", sheet)
        return import_field_sheet(actor=actor, name="g1.xlsx", content=content, **how)

    return send
