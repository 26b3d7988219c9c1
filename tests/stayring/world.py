"""One record of every kind, and a client to reach them with."""

from datetime import date, timedelta
from types import SimpleNamespace
from uuid import uuid4

from django.utils import timezone
from knox.models import AuthToken
from rest_framework.test import APIClient

from accounts.files import store_file
from accounts.models import AuditEvent
from accounts.roles import COMMAND_LINE
from assessments.services import decide
from casefile.codec import to_plain
from fracture.schedule import DecisionKind
from inspections.services.findings import record_finding
from inspections.services.inspections import create_inspection
from plants.services.counters import record_reading
from plants.services.locations import create_location
from plants.services.plants import create_plant, grant_access
from plants.services.steels import create_steel
from plants.services.units import create_unit
from reports.dossiers import unit_dossier
from reports.models import Report, State
from tests.cast import INSPECTED, person

V1 = "/api/v1/"
#: To be ground, yet with life enough to be left in place.
CRACK = {"length_mm": 20.0, "depth_mm": 4.0, "method": ("UT",)}


def client_for(user):
    client = APIClient()
    if user:
        client.force_login(user)
    return client


def faults_of(response):
    assert response.status_code == 400, response.content
    return response.json()["faults"]


def _issued_report(unit, inspection, file):
    return Report.objects.create(
        organisation=unit.plant.organisation,
        unit=unit,
        inspection=inspection,
        dossier=to_plain(unit_dossier(unit, inspection, timezone.localdate())),
        file=file,
        state=State.ISSUED,
        issued_at=timezone.now(),
        year=2020,
        serial=unit.pk,
        number=f"2020-{unit.pk:04}",
    )


def make_world(cast):
    """The `spare_` records hold nothing, so they can be voided."""
    tag = uuid4().hex[:8]
    act = {"actor": COMMAND_LINE}
    francis = {"turbine": "francis", "commissioned": 1975}
    unit = create_unit(**act, plant=cast.plant, values={"name": f"G{tag}", **francis})
    wall = {"name": "Vane 4", "zone": "A", "thickness_mm": 50.0, "steel": "TTStE36"}
    location = create_location(**act, unit=unit, values=wall)
    inspection = create_inspection(**act, unit=unit, values={"started": INSPECTED})
    where = {"location": location, "inspection": inspection}
    reading = record_reading(**act, unit=unit, date=date(2025, 1, 1), starts=100)
    measurement = record_finding(**act, **where, values=CRACK)
    left = record_finding(**act, **where, values=CRACK).assessments.last()
    contractor = person(cast.owner, f"contractor{tag}")
    until = timezone.localdate() + timedelta(days=30)
    pdf = {"name": "report.pdf", "content": b"%PDF-", "content_type": "application/pdf"}
    file = store_file(**act, organisation_id=cast.owner.pk, **pdf)
    return SimpleNamespace(
        organisation=cast.owner,
        plant=cast.plant,
        unit=unit,
        location=location,
        inspection=inspection,
        reading=reading,
        measurement=measurement,
        finding=measurement.finding,
        assessment=measurement.assessments.last(),
        decision=decide(**act, assessment=left, kind=DecisionKind.LEAVE, reason="Made up"),
        user=contractor,
        grant=grant_access(
            **act, plant=cast.plant, user=contractor, role="inspector", expires=until
        ),
        membership=person(cast.owner, f"member{tag}", "planner").memberships.get(),
        steel=create_steel(**act, organisation=cast.owner, values={"name": f"Heat {tag}"}),
        report=_issued_report(unit, inspection, file),
        event=AuditEvent.objects.filter(unit_id=unit.pk).first(),
        token=AuthToken.objects.create(cast.engineer, timedelta(hours=1))[0],
        spare_plant=create_plant(**act, organisation=cast.owner, name=f"Spare {tag}"),
        spare_unit=create_unit(**act, plant=cast.plant, values={"name": f"S{tag}", **francis}),
        spare_location=create_location(**act, unit=unit, values={}),
        spare_inspection=create_inspection(**act, unit=unit, values={"started": date(2020, 1, 1)}),
    )
