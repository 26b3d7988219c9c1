"""A regulator of one of an owner's two plants sees all that bears on it, and nothing else."""

import io
import json
from datetime import date
from importlib import import_module
from types import SimpleNamespace
from zipfile import ZipFile

import pytest
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from accounts import audit
from accounts.roles import COMMAND_LINE
from assessments.models import MethodChange
from assessments.risk import tasks as risk_tasks
from assessments.risk.runs import start_run
from casefile.reading import ReadOptions
from imports.models import Import
from imports.tables import import_table
from imports.undo import undo_import
from plants.models import Steel
from plants.services.evidence import add_evidence
from plants.services.locations import create_location, update_location
from plants.services.plants import create_plant, grant_access
from plants.services.steels import create_steel, update_steel
from plants.services.units import create_unit
from reports.audit.bundle_check import check_bundle
from reports.services import discard, request_fleet_report
from reports.tasks import render_report
from tests.cast import person
from tests.reports.issuing import issued
from tests.stayring.world import client_for
from tests.stores.opening import FOLDERS, lay_out

FOR_GOOD = date(2199, 1, 1)


@pytest.fixture
def two(cast, unit):
    hidden = create_plant(actor=COMMAND_LINE, organisation=cast.owner, name="Hidden")
    values = {"name": "G2", "turbine": "francis"}
    other = create_unit(actor=cast.engineer, plant=hidden, values=values)
    return SimpleNamespace(hidden=hidden, other=other, guest=guest_at(cast, cast.plant, "guest"))


def guest_at(cast, plant, name, role="regulator"):
    user = person(cast.rival, name)
    grant_access(actor=COMMAND_LINE, plant=plant, user=user, role=role, expires=FOR_GOOD)
    return user


def api_events(user, **query):
    return client_for(user).get("/api/v1/events/", {"page_size": 1000, **query}).json()


def bundle_of(user):
    return b"".join(client_for(user).get(reverse("audit-bundle")).streaming_content)


def trail_in(bundle):
    with ZipFile(io.BytesIO(bundle)) as archive:
        [trail] = json.loads(archive.read("manifest.json"))["trails"]
        return trail, [json.loads(line) for line in archive.read(trail["path"]).splitlines()]


def seen(user, *subject_types):
    """Oldest first. The API, the bundle and the page must agree, and name no other plant."""
    events = api_events(user)["results"][::-1]
    _trail, lines = trail_in(bundle_of(user))
    assert [line["seal"] for line in lines if "action" in line] == [e["seal"] for e in events]
    page = client_for(user).get(reverse("audit")).content.decode()
    assert [line["seal"] for line in lines if line["seal"] in page] == [e["seal"] for e in events]
    assert "Hidden" not in json.dumps([events, lines]) + page
    return [(e["action"], e["subject_name"]) for e in events if e["subject_type"] in subject_types]


def load(cast, name, kind, text):
    how = {"actor": cast.administrator, "organisation": cast.owner, "options": ReadOptions()}
    import_table(kind=kind, name=name, content=text.encode(), **how)
    return Import.objects.first()


def test_imports_and_their_undoing(cast, two):
    readings = "plant,unit,date,starts\n"
    theirs = load(cast, "Hidden.csv", "starts", readings + "Hidden,G2,2024-01-01,5")
    hers = load(cast, "hers.csv", "starts", readings + "Example,G1,2024-01-01,5")
    for record in (theirs, hers):
        undo_import(actor=cast.administrator, record=record, reason="Wrong file")
    load(cast, "both.csv", "starts", readings + "Hidden,G2,2025-01-01,9\nExample,G1,2025-01-01,9")
    load(cast, "edit.csv", "units", "plant,unit,head_m\nExample,G1,300")

    assert seen(two.guest, "import") == [
        ("import.created", "hers.csv"),
        ("import.voided", "hers.csv"),
        ("import.created", "both.csv"),
        ("import.created", "edit.csv"),
    ]
    own = {"subject_type": "import", "bears_on": two.hidden.pk}
    names = [each["subject_name"] for each in api_events(cast.regulator, **own)["results"]]
    assert names == ["both.csv", "Hidden.csv", "Hidden.csv"]
    for page, query in (("audit", {"plant": cast.plant.pk}), ("plant", {})):
        address = reverse(page, args=[] if query else [cast.plant.pk])
        assert "edit.csv (" in client_for(two.guest).get(address, query).content.decode()


def test_steels_and_their_evidence_even_once_replaced(cast, unit, two):
    how = {"actor": cast.engineer}
    for name, at in (("Hidden heat", two.other), ("Heat 1", unit)):
        steel = create_steel(**how, organisation=cast.owner, values={"name": name})
        location = create_location(**how, unit=at, values={"name": "Vane", "steel": name})
        update_steel(**how, steel=steel, values={"yield_mpa": 300.0}, reason="Certificate")
        rows = [{"ctod_mm": 0.2, "temperature_c": 0.0}] * 3
        add_evidence(**how, kind="ctod", name=f"{name} tests", rows=rows, steel=steel)
    expected = [
        ("steel.created", "Heat 1"),
        ("steel.changed", "Heat 1"),
        ("materialtest.created", "Heat 1 tests"),
    ]

    assert seen(two.guest, "steel", "materialtest") == expected
    assert b"Certificate" in client_for(two.guest).get(reverse("steel", args=[steel.pk])).content
    update_location(**how, location=location, values={"steel": None})
    assert seen(two.guest, "steel", "materialtest") == expected


def test_a_shared_steel_does_not_name_another_plants_file(cast, unit, two):
    header = "plant,unit,id,inspected,zone,thickness_mm,length_mm,steel\n"
    load(cast, "Hidden.csv", "findings", header + "Hidden,G2,1,2025-01-01,A,50,5,TTStE36")
    create_location(actor=cast.engineer, unit=unit, values={"name": "Vane", "steel": "TTStE36"})
    address = reverse("steel", args=[Steel.objects.get().pk])

    assert b"Hidden" in client_for(cast.planner).get(address).content
    assert b"Hidden" not in client_for(two.guest).get(address).content


def test_a_fleet_report_gives_its_steps_but_not_remarks_on_others(cast, two, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "files"
    how = {"actor": cast.planner, "organisation": cast.owner, "queue": False}
    discard(actor=cast.planner, report=request_fleet_report(**how), reason="Hidden is wrong")
    draft = request_fleet_report(**how)
    render_report(draft.pk)
    report = issued(cast, draft)

    verbs = [action.removeprefix("report.") for action, _name in seen(two.guest, "report")]
    assert verbs == ["requested", "requested", "approved", "issued", "signed"]
    assert api_events(two.guest)["withheld_shared"] == 1
    assert b"1 of them bears on your plants" in client_for(two.guest).get(reverse("audit")).content
    trail, _lines = trail_in(bundle_of(two.guest))
    assert (trail["reports"], trail["withheld_reports"]) == ([], [report.reference])

    access = {"user": two.guest, "role": "regulator", "expires": FOR_GOOD}
    grant_access(actor=COMMAND_LINE, plant=two.hidden, **access)
    assert api_events(two.guest, action="report.discarded")["count"] == 1
    assert api_events(two.guest)["withheld_shared"] == 0
    later = create_plant(actor=COMMAND_LINE, organisation=cast.owner, name="Later")
    assert api_events(guest_at(cast, later, "late"), subject_type="report")["count"] == 0


def test_risk_runs_the_method_and_access(cast, two, log_crack, monkeypatch):
    monkeypatch.setattr(risk_tasks, "enqueue_work", lambda run: None)
    log_crack(length_mm=20.0)
    theirs = guest_at(cast, two.hidden, "theirs")
    contractor = guest_at(cast, cast.plant, "contractor", "inspector")
    start_run(actor=contractor, subject=cast.owner, values={})
    methods = {"from_method": "1", "to_method": "2", "as_of": date(2025, 1, 1)}
    change = MethodChange.objects.create(organisation=cast.owner, **methods)
    audit.append([audit.event(COMMAND_LINE, "finished", change, cast.owner.place)])

    kinds = ("riskrun", "methodchange", "organisation", "user")
    actions = ["organisation.created", "riskrun.created", "methodchange.finished"]
    assert [action for action, _name in seen(two.guest, *kinds)] == actions
    assert api_events(theirs, subject_type="riskrun")["count"] == 0
    holders = [name for _action, name in seen(two.guest, "grant")]
    assert holders == ["guest (regulator)", "contractor (inspector)"]
    assert len(seen(two.guest, "membership")) == 5
    assert seen(contractor, "grant", "membership") == []


def test_what_is_withheld_is_counted_and_nothing_partial_is_called_whole(
    cast, two, tmp_path, embedded
):
    # The owner's five accounts, the other plant and its unit.
    withheld = 7
    page = client_for(two.guest).get(reverse("audit")).content.decode()
    bundle = bundle_of(two.guest)
    (tmp_path / "b.zip").write_bytes(bundle)

    assert (api_events(two.guest)["withheld"], trail_in(bundle)[0]["withheld"]) == (7, 7)
    assert f"{withheld} events are withheld" in page
    assert "whole" not in page
    said = embedded.run("audit", "check", "--bundle", tmp_path / "b.zip").stdout
    assert f"only a part. Events withheld: {withheld}." in said
    assert api_events(cast.administrator)["withheld"] == 0
    assert b"withheld" not in client_for(cast.administrator).get(reverse("audit")).content

    with ZipFile(io.BytesIO(bundle)) as source, ZipFile(tmp_path / "t.zip", "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b'"withheld": 7', b'"withheld": 0'))
    assert [each["kind"] for each in check_bundle(tmp_path / "t.zip")["problems"]] == ["changed"]


def test_queries_do_not_grow_with_the_trail(cast, two):
    def queries():
        client = client_for(two.guest)
        with CaptureQueriesContext(connection) as captured:
            client.get(reverse("audit"))
            client.get("/api/v1/events/")
        return len(captured)

    before = queries()
    for year in range(2020, 2025):
        load(cast, f"{year}.csv", "starts", f"plant,unit,date,starts\nExample,G1,{year}-01-01,5")
    assert queries() == before


def test_the_migration_finds_what_each_import_created_or_changed(cast, two, settings):
    load(cast, "a.csv", "starts", "plant,unit,date,starts\nHidden,G2,2024-01-01,5")
    load(cast, "b.csv", "units", "plant,unit,head_m\nExample,G1,300")
    load(cast, "b.csv", "units", "plant,unit,head_m\nHidden,G2,200")
    Import.plants.through.objects.all().delete()
    settings.MIGRATION_MODULES = {}
    state = MigrationLoader(None).project_state(("assessments", "0005_import_plants"))
    import_module("assessments.migrations.0005_import_plants").note_plants(state.apps, None)

    plants = Import.objects.order_by("pk").values_list("plants__name", flat=True)
    assert list(plants) == ["Hidden", "Example", "Hidden"]


def test_an_import_that_version_0_1_stored_is_seen_with_its_plant(embedded):
    lay_out(FOLDERS[0], embedded)
    embedded.python(
        """
        from accounts.models import AuditEvent
        from plants.models import Plant
        from reports.audit.visibility import bearing_on
        imports = AuditEvent.objects.filter(action="import.created")
        bears = [p.name for p in Plant.objects.all() if imports.filter(bearing_on(p.pk))]
        assert bears == ["Made-up import"], bears
        """
    )


def test_postgresql_finds_a_replaced_steel(production):
    production.python(
        """
        from datetime import date
        from accounts import services
        from accounts.roles import COMMAND_LINE as actor
        from plants.services import locations, plants, units
        from reports.audit.visibility import bearing_on, events_visible_to, withheld_from
        owner = services.create_organisation(actor=actor, name="Owner")
        plant = plants.create_plant(actor=actor, organisation=owner, name="P")
        guest = services.create_user(actor=actor, organisation=owner, username="g", password=None)
        until = date(2199, 1, 1)
        plants.grant_access(actor=actor, plant=plant, user=guest, role="regulator", expires=until)
        unit = units.create_unit(actor=actor, plant=plant, values={"name": "G", "turbine": "bulb"})
        values = {"name": "Vane", "steel": "TTStE36"}
        vane = locations.create_location(actor=actor, unit=unit, values=values)
        locations.update_location(actor=actor, location=vane, values={"steel": None})
        assert events_visible_to(guest).filter(bearing_on(plant.pk), action="steel.created")
        assert withheld_from(guest) == (1, 0)
        """
    )
