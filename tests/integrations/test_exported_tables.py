import csv
import io

import pytest
from django.urls import reverse

from accounts.models import Organisation
from accounts.roles import Operator
from assessments.entries import results_json, with_results
from casefile.fields import TableKind
from casefile.reading import ReadOptions
from imports.services import import_table
from inspections.models import Finding, Measurement
from integrations.exported_tables import export_table
from plants.models import Location, Steel, Unit
from tabular.faults import InputError

TABLES = {
    "units": "plant,unit,turbine,commissioned,starts_per_year,head_m,designation\n"
    "North,01,francis,1968,300,123.456,=G1+MEA10\n"
    "North,-2,pelton,1975-03-04,,,\n",
    "inspections": "plant,unit,date,duty,inspection,inspector\n"
    "North,01,2024-06-03,ndt,R-1,Demo inspector\n"
    "North,01,2024-06-05,ndt,R-1,Demo inspector\n"
    "North,-2,2023-01-02,ndt,,\n",
    "starts": "plant,unit,date,starts,replaced\n"
    "North,01,2023-01-01,1000,\nNorth,01,2024-01-01,1500,\nNorth,01,2024-01-01,0,yes\n",
    "findings": "plant,unit,id,inspected,inspection,location,zone,thickness_mm,length_mm,depth_mm,"
    "position_mm,steel,yield_mpa,stress_mpa,starts_per_year,method,state,remarks\n"
    'North,01,007,2024-06-03,R-1,Stay 1,A,50,20,,0,TTStE36,,,,MT+UT,,"a;=b\n+c, d"\n'
    "North,01,1-2,2024-06-05,R-1,Stay 1,A,50,12,2,21,TTStE36,,,100,MT,,''=x\n"
    "North,01,=A1,2024-06-05,R-1,,B,40,9,1.125,,Own steel,310,180,,,,\n"
    "North,01,=A1,2024-06-05,R-1,,B,40,11,1.5,,Own steel,310,180,,,,\n"
    "North,-2,1,2025-02-03,,Bend 2,A,30,8,1,,TTStE36,,,,,,\n"
    "North,-2,1,2025-02-04,,Bend 2,A,30,10,2,,TTStE36,,,,,ground,\n",
}


def load(owner, kind, content):
    return import_table(
        actor=Operator("Demo operator"),
        organisation=owner,
        kind=TableKind(kind),
        name="table",
        content=content,
        options=ReadOptions(),
    )


def exported(owner, kind, as_workbook=False):
    units = Unit.objects.filter(plant__organisation=owner, plant__name="North")
    return export_table(TableKind(kind), units, as_workbook=as_workbook)


def results(owner):
    findings = Finding.objects.filter(unit__plant__organisation=owner, unit__plant__name="North")
    unplaced = {"source": None, "assumptions": None}
    found = [each | unplaced for each in results_json(with_results(findings))]
    return sorted(found, key=lambda each: each["id"])


@pytest.fixture
def owner(cast):
    for kind, text in TABLES.items():
        load(cast.owner, kind, text.encode())
    return cast.owner


@pytest.mark.parametrize("as_workbook", [False, True])
def test_every_table_changes_nothing_here_and_rebuilds_the_results_elsewhere(owner, as_workbook):
    other = Organisation.objects.create(name="Another owner")
    for kind, text in TABLES.items():
        content = exported(owner, kind, as_workbook)
        outcome = load(owner, kind, content)
        rows = len(list(csv.DictReader(io.StringIO(text))))
        assert (outcome.created, outcome.updated, outcome.unchanged) == (0, 0, rows), kind
        load(other, kind, content)
    assert [each["id"] for each in results(other)] == ["007", "1", "1-2", "=A1"]
    assert all(each["verdict"] for each in results(other))
    assert results(other) == results(owner)
    assert [exported(other, kind) for kind in TABLES] == [exported(owner, kind) for kind in TABLES]


@pytest.mark.parametrize(
    ("family", "note"), [("cast_steel", "toughness_unknown"), ("cast_iron", "cast_iron")]
)
def test_a_casting_is_still_one_in_another_store(owner, family, note):
    Steel.objects.filter(name="Own steel").update(family=family)
    other = Organisation.objects.create(name="Another owner")
    content = exported(owner, "findings")
    load(other, "findings", content)
    assert note in results(other)[-1]["notes"]

    assert load(owner, "findings", content).unchanged == 6
    steels = Steel.objects.count()
    assert load(owner, "findings", content.replace(b",11.0,", b",12.0,")).updated == 1
    assert Steel.objects.count() == steels


def test_an_export_follows_the_register_and_still_changes_nothing(owner):
    Location.objects.filter(name="Stay 1").update(thickness_mm=45)
    content = exported(owner, "findings")
    assert b",45.0," in content
    assert load(owner, "findings", content).unchanged == 6


@pytest.mark.parametrize(
    ("route", "kind"), [("findings-export", "findings"), ("fleet-export", "units")]
)
def test_a_list_of_results_comes_back_unchanged(owner, cast, client, route, kind):
    assert results(owner)[0]["depth_assumed"]
    assert results(owner)[0]["merged_with"] == ["1-2"]
    before = list(Measurement.objects.values())
    client.force_login(cast.administrator)
    outcome = load(owner, kind, client.get(reverse(route)).getvalue())
    assert (outcome.created, outcome.updated) == (0, 0)
    assert outcome.unchanged >= 2
    assert any("own results" in notice for notice in outcome.notices)
    assert list(Measurement.objects.values()) == before


def test_a_list_of_latest_results_is_refused_where_the_earlier_ones_are_unknown(
    owner, cast, client
):
    client.force_login(cast.administrator)
    other = Organisation.objects.create(name="Another owner")
    with pytest.raises(InputError) as error:
        load(other, "findings", client.get(reverse("findings-export")).getvalue())
    assert [fault.value for fault in error.value.faults] == ["history", "history"]


def test_a_download_holds_only_what_the_person_may_see(owner, cast, client):
    client.force_login(cast.administrator)
    assert b"/exports/starts.xlsx" in client.get(reverse("exports")).content
    assert b"North" in client.get("/exports/findings.csv").content
    assert client.get("/exports/people.csv").status_code == 404
    client.force_login(cast.outsider)
    assert b"North" not in client.get("/exports/findings.csv").content
