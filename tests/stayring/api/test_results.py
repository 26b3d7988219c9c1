"""The cases that were worked out independently, by each way into the API."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from casefile.cases import assess_file
from casefile.reading import ReadOptions
from inspections.models import Finding
from plants.services.units import create_unit
from presentation.result_json import finding_json
from stayring.api.shapes import ResultShape
from tests.fracture.cases import CASES, assert_as_answered, read_rows
from tests.stayring.access.tables.api import ROW
from tests.stayring.world import V1, client_for, faults_of

both_files = pytest.mark.parametrize("name", ["findings", "fleet"])


def created(client, path, **body):
    response = client.post(f"{V1}{path}/", body)
    assert response.status_code == 201, response.content
    return response.json()


def stored_results(client):
    return [row["result"] for row in client.get(f"{V1}findings/?page_size=1000").json()["results"]]


@both_files
def test_assess_gives_the_expected_file_and_the_commands_json(api, name):
    results = api.post(f"{V1}assess/", {"findings": read_rows(f"{name}.csv")}).json()["findings"]
    assert_as_answered(name, results)
    entries = assess_file(CASES / f"{name}.csv", ReadOptions()).entries
    assert results == [
        finding_json(entry) | {"source": f"row {number}"} for number, entry in enumerate(entries, 1)
    ]
    assert not Finding.objects.exists()


@both_files
def test_an_upload_gives_the_expected_file(cast, name):
    client, path = client_for(cast.administrator), CASES / f"{name}.csv"

    def upload(**options):
        file = SimpleUploadedFile(path.name, path.read_bytes())
        body = {"file": file, "kind": "findings", "set": ["inspector=Demo inspector"], **options}
        return client.post(f"{V1}imports/", body, format="multipart")

    rows = len(read_rows(path.name))
    rehearsal = upload(dry_run=True)
    assert (rehearsal.status_code, rehearsal.json().get("created")) == (200, rows), rehearsal.text
    assert not Finding.objects.exists()
    assert upload().status_code == 201
    assert_as_answered(name, stored_results(client))
    assert upload().json()["unchanged"] == rows


@pytest.mark.slow
def test_findings_posted_one_by_one_give_the_expected_file(api, cast):
    made = {}

    def once(path, **body):
        key = (path, *body.values())
        if key not in made or body.get("name") == "":
            made[key] = created(api, path, **body)["id"]
        return made[key]

    for row in read_rows("findings.csv"):
        facts = {key: row.pop(key) for key in ("turbine", "commissioned")}
        unit = once("units", plant=cast.plant.pk, name=row.pop("plant") + row.pop("unit"), **facts)
        row["location"] = once("locations", unit=unit, name=row["location"])
        row["inspection"] = once("inspections", unit=unit, started=row["inspected"])
        finding = created(api, "findings", label=row.pop("id"), **row)
        assert finding["verdict"] == finding["result"]["verdict"] is not None
    assert_as_answered("findings", stored_results(api))


def test_what_was_stated_stays_apart_from_what_was_assumed(api, world):
    where = {"finding": world.finding.pk, "inspection": world.inspection.pk}
    measurement = created(api, "measurements", **where, length_mm=30, method=["MT"])
    assert (measurement["depth_mm"], measurement["zone"], measurement["method"]) == (
        None,
        None,
        ["MT"],
    )
    assert (measurement["verdict"], measurement["result"]["depth_mm"]) == ("grind", 15)
    finding = api.get(f"{V1}findings/{world.finding.pk}/").json()
    assert finding["measurement"] == measurement["id"]
    assert finding["result"] == measurement["result"]
    assert finding["result"]["working"]
    assert set(finding["result"]) == set(ResultShape().fields)
    earlier = api.get(f"{V1}measurements/{world.measurement.pk}/").json()
    assert (earlier["verdict"], earlier["result"]["latest"]) == ("grind", False)


def test_no_verdict_outlives_the_facts_it_rested_on(api, world):
    finding, measurement = (
        f"{V1}findings/{world.finding.pk}/",
        f"{V1}measurements/{world.measurement.pk}/",
    )
    assert (
        api.patch(f"{V1}locations/{world.location.pk}/", {"thickness_mm": None}).status_code == 200
    )
    for url in (finding, measurement):
        body = api.get(url).json()
        assert body["verdict"] is None
        assert "cannot be assessed" in body["result"]["reason"]
    assert api.get(f"{V1}findings/?assessed=false").json()["count"] == 2
    assert api.post(f"{finding}void/", {"reason": "A slip"}).json()["result"] is None
    assert api.get(measurement).json()["result"] is None
    assert api.get(f"{V1}findings/").json()["count"] == 1
    assert api.get(f"{V1}findings/?voided=true").json()["results"][0]["id"] == world.finding.pk


def test_assess_lists_every_fault_with_its_row(api):
    rows = [ROW, ROW | {"depht_mm": 3, "zone": "Z"}, 7, ROW | {"depth_mm": 60, "kmat": 1}]
    faults = faults_of(api.post(f"{V1}assess/", {"findings": rows}))
    assert [(fault["row"], fault["column"]) for fault in faults] == [
        (2, "depht_mm"), (2, "zone"), (3, None), (4, "kmat"), (4, "depth_mm"),
    ]  # fmt: skip
    assert faults[0]["remedy"] == "Did you mean depth_mm?"


@pytest.mark.parametrize(
    "text", ["Total", "# note", "id", 'a,"b";\nc', "Signed: x", "007", "1.500"]
)
def test_assess_keeps_any_name(api, text):
    row = {"id": text, **ROW, "depth_mm": 1.125}
    (result,) = api.post(f"{V1}assess/", {"findings": [row]}).json()["findings"]
    assert (result["id"], result["depth_mm"]) == (text, 1.125)


def test_the_schedule_follows_as_of(api, unit, inspection):
    def on(day, path="schedule/"):
        return api.get(f"{V1}{path}?as_of={day}").json()

    assert [duty["overdue"] for duty in on("2025-07-01")["duties"]] == [False]
    assert [duty["overdue"] for duty in on("2036-01-01")["duties"]] == [True]
    assert on("2036-01-01", f"units/{unit.pk}/schedule/") == on("2036-01-01")


def test_the_schedule_can_be_read_a_page_of_units_at_a_time(api, cast, unit):
    for name in ("G2", "G3"):
        create_unit(
            actor=cast.engineer, plant=cast.plant, values={"name": name, "turbine": "pelton"}
        )
    whole = api.get(f"{V1}schedule/").json()
    first = api.get(f"{V1}schedule/?page_size=2").json()
    second = api.get(first["next"]).json()

    assert whole.keys() == {"duties", "units"}
    assert (first["count"], second["next"]) == (3, None)
    assert [each["unit"] for each in first["units"] + second["units"]] == ["G1", "G2", "G3"]
    assert second["duties"] == [duty for duty in whole["duties"] if duty["unit"] == "G3"]


def test_a_report_is_queued_and_then_downloaded(api, world, django_capture_on_commit_callbacks):
    with django_capture_on_commit_callbacks(execute=True):
        queued = api.post(f"{V1}reports/", {"unit": world.unit.pk})
        assert (queued.status_code, queued.json()["state"]) == (202, "queued")
        url = f"{V1}reports/{queued.json()['id']}/"
        assert api.get(f"{url}pdf/").status_code == 409
    report = api.get(url).json()
    assert report["state"] == "ready"
    assert api.get(report["pdf"], headers={"Accept": "application/pdf"}).getvalue()[:5] == b"%PDF-"


def test_a_contractor_uploads_to_the_granted_plant_alone(world):
    def upload(plant, unit, **options):
        table = f"plant,unit,id,inspected,location,extent\n{plant},{unit},K1,2025-06-12,Vane 4,8\n"
        body = {"file": SimpleUploadedFile("k.csv", table.encode()), "kind": "findings"}
        body |= {"organisation": world.organisation.pk, "map": ["extent=length_mm"], **options}
        return client_for(world.user).post(f"{V1}imports/", body, format="multipart")

    assert faults_of(upload(world.spare_plant, "G1"))
    assert faults_of(upload(world.plant, world.unit, dryrun=True))[0]["column"] == "dryrun"
    assert upload(world.plant, world.unit).json()["created"] == 1


@pytest.mark.parametrize("name", ["findings", "measurements", "assessments"])
def test_a_large_list_shows_only_what_is_open_to_the_caller(cast, log_crack, name, monkeypatch):
    log_crack(length_mm=8.0)
    own, foreign = (client_for(user) for user in (cast.engineer, cast.outsider))
    assert own.get(f"{V1}{name}/").json()["count"] == 1
    assert foreign.get(f"{V1}{name}/").json()["count"] == 0

    # As if the owner's plant had been added just after the caller was seen to have them all.
    monkeypatch.setattr("stayring.api.views.sees_every_plant", lambda user: True)
    assert foreign.get(f"{V1}{name}/").json()["results"] == []
