"""Tables exported from one store never give a milder status in another."""

import random
from datetime import date, timedelta
from io import BytesIO

import pytest
from django.utils import timezone

from accounts.models import Organisation
from accounts.roles import COMMAND_LINE
from assessments.assessing import assess_stale
from assessments.planning.plans import plan_of
from casefile.fields import TableKind
from casefile.spectrum import typed_spectrum
from imports.logs.counting import count_log
from imports.models import Import
from imports.undo import undo_import
from inspections.models import Finding, GrindingPass, Inspection, Missing, Repair
from inspections.services.findings import record_finding, record_measurement
from inspections.services.inspections import create_inspection
from inspections.services.repairs import record_missing, record_repair
from inspections.services.work import record_grinding
from integrations.exported_tables import export_table
from plants.models import Location, Unit
from plants.services.locations import create_location
from plants.services.logs import record_logs
from plants.services.material_tests import add_evidence
from plants.services.spectra import add_spectrum
from plants.services.units import create_unit, update_unit
from tabular.faults import InputError
from tests.integrations.test_exported_tables import load

KINDS = ("units", "inspections", "starts", "findings")
BY = {"actor": COMMAND_LINE}
DAY = timedelta(days=1)


class Story:
    """A clear unit with one small crack, to which one more thing then happens."""

    def __init__(self, plant, seed):
        self.chance = chance = random.Random(seed)
        self.day = timezone.localdate() - chance.randint(800, 1200) * DAY
        values = {"name": f"G{seed}", "turbine": "francis", "commissioned": 1975}
        self.unit = create_unit(**BY, plant=plant, values=values | {"starts_per_year": 300.0})
        values = {"name": "W1", "zone": "A", "thickness_mm": 50.0, "steel": "TTStE36"}
        values["stress_relieved"] = True
        self.location = create_location(**BY, unit=self.unit, values=values)
        values = {"started": self.day, "ended": self.day + 9 * DAY, "completed": True}
        self.inspection = create_inspection(**BY, unit=self.unit, values=values)
        self.size = {"length_mm": float(chance.randint(4, 8)), "depth_mm": 1.0, "method": ("UT",)}
        first = record_finding(
            **BY,
            location=self.location,
            inspection=self.inspection,
            values=self.size | {"inspected": self.day},
        )
        self.finding = first.finding

    def measure(self, days, **values):
        values = self.size | {"inspected": self.day + days * DAY} | values
        record_measurement(**BY, finding=self.finding, inspection=self.inspection, values=values)

    def untested_weld(self):
        values = {"welded_on": self.day + 2 * DAY, "welder": "Demo welder", "procedure": "WPS 1"}
        record_repair(**BY, finding=self.finding, values=values)

    def retest_too_soon(self):
        self.untested_weld()
        self.measure(self.chance.randint(2, 3), state="welded")

    def crack_in_a_weld(self):
        self.untested_weld()
        self.measure(5, state="welded")
        self.measure(8)

    def not_found(self):
        record_missing(**BY, finding=self.finding, on=self.day + self.chance.randint(20, 400) * DAY)

    def grinding_pass(self):
        values = self.size | {"inspected": self.day + DAY, "length_mm": 38.0, "depth_mm": 5.0}
        record_grinding(**BY, finding=self.finding, values=values, clean=False)

    def own_interval(self):
        values = self.chance.choice([{"interval_years": 1}, {"interval_starts": 200}])
        update_unit(**BY, unit=self.unit, values=values)

    def _long_overdue(self):
        update_unit(**BY, unit=self.unit, values={"starts_per_year": 4000.0})
        return timezone.localdate() - 20 * DAY

    def poor_inspection(self):
        poor = self.chance.choice([{"method": ("VT",)}, {"method": ("PT",), "painted": True}])
        values = {"started": self._long_overdue(), "completed": True, **poor}
        create_inspection(**BY, unit=self.unit, values=values)

    def poor_measurements(self):
        day = self._long_overdue()
        values = {"started": day, "ended": day + 3 * DAY, "completed": True}
        self.inspection = create_inspection(**BY, unit=self.unit, values=values)
        self.measure(0, inspected=day, method=("VT",))

    def cavity_of_a_poor_inspection(self):
        values = {"started": self.day + 30 * DAY, "method": ("VT",)}
        self.inspection = create_inspection(**BY, unit=self.unit, values=values)
        self.measure(30, state="ground", method=())


def tables(owner):
    units = Unit.objects.filter(plant__organisation=owner)
    return {kind: export_table(TableKind(kind), units, as_workbook=False) for kind in KINDS}


def copy(exported, owner):
    """A table with no rows has nothing to import."""
    full = {kind: content for kind, content in exported.items() if content.count(b"\n") > 1}
    return {kind: load(owner, kind, content) for kind, content in full.items()}


def standing(owner):
    assess_stale()
    today, found = timezone.localdate(), {}
    for unit in Unit.objects.live().filter(plant__organisation=owner):
        plan = plan_of(unit, today).plan
        results = [each.current.assessment.result for each in unit.findings.live()]
        found[unit.name] = (
            plan.status,
            [(duty.kind, duty.work, duty.due) for duty in plan.duties],
            [(result.verdict, result.remaining_cycles) for result in results],
        )
    return found


@pytest.fixture
def other(db):
    return Organisation.objects.create(name="Another owner")


@pytest.mark.parametrize(
    ("event", "status"),
    [
        ("untested_weld", "hold"),
        ("retest_too_soon", "hold"),
        ("crack_in_a_weld", "hold"),
        ("not_found", "hold"),
        ("grinding_pass", "hold"),
        ("cavity_of_a_poor_inspection", "hold"),
        ("own_interval", "conditional"),
        ("poor_inspection", "conditional"),
        ("poor_measurements", "conditional"),
    ],
)
def test_it_stands_the_same_elsewhere_and_changes_nothing_here(cast, other, event, status):
    for seed in (1, 5):
        getattr(Story(cast.plant, seed), event)()
    here, exported = standing(cast.owner), tables(cast.owner)
    assert {each[0] for each in here.values()} == {status}
    assert all(outcome.record is None for outcome in copy(exported, cast.owner).values())
    copy(exported, other)
    assert standing(other) == here
    assert GrindingPass.objects.count() == (4 if event == "grinding_pass" else 0)


def add_logs(unit):
    hours = "".join(f"2025-01-01 {hour:02}:00,{hour % 2 * 50}\n" for hour in range(24))
    stream = BytesIO(f"time,power\n{hours}".encode())
    drafts = [each.as_draft(unit) for each in count_log(stream)]
    record_logs(**BY, plant=unit.plant, drafts=drafts, name="log.csv", stream=stream)


ADD = {
    "logs": add_logs,
    "spectrum": lambda unit: add_spectrum(
        **BY,
        unit=unit,
        spectrum=typed_spectrum(
            name="Made up", starts=100, rows=[{"range_percent": 40, "count": 5000}]
        ),
    ),
    "evidence": lambda unit: add_evidence(
        **BY,
        locations=[Location.objects.get(unit=unit)],
        kind="charpy_certificate",
        name="Heat 7",
        rows=[{"temperature_c": 20, "energy_j": energy} for energy in (8, 10, 12)],
    ),
}


@pytest.mark.parametrize("needed", ADD)
def test_rows_that_rest_on_what_no_table_holds_wait_for_it(cast, other, needed):
    ADD[needed](Story(cast.plant, 1).unit)
    here, exported = standing(cast.owner), tables(cast.owner)
    assert all(outcome.record is None for outcome in copy(exported, cast.owner).values())
    with pytest.raises(InputError) as error:
        copy(exported, other)
    assert [fault.column for fault in error.value.faults] == ["needs"]
    assert not Finding.objects.filter(unit__plant__organisation=other).exists()
    if needed == "logs":
        assert not Inspection.objects.filter(unit__plant__organisation=other).exists()
        assert "operating logs" in Import.objects.get(organisation=other).notices[0]

    unit = Unit.objects.get(plant__organisation=other)
    create_location(**BY, unit=unit, values={"name": "W1"})
    ADD[needed](unit)
    copy(exported, other)
    assert standing(other) == here


def test_a_later_export_brings_the_work_since_and_can_be_undone(cast, other):
    welded, missing = Story(cast.plant, 1), Story(cast.plant, 2)
    copy(tables(cast.owner), other)
    before = standing(other)
    assert {each[0] for each in before.values()} == {"clear"}
    welded.untested_weld()
    missing.not_found()
    for _turn in range(2):
        outcome = copy(tables(cast.owner), other)["findings"]
        assert (outcome.updated, standing(other)) == (2, standing(cast.owner))
        undo_import(**BY, record=outcome.record, reason="Too early")
        assert standing(other) == before
        assert (Repair.objects.live().count(), Missing.objects.live().count()) == (1, 1)


@pytest.mark.parametrize("day", [date(2025, 6, 11), date(2125, 1, 1)])
def test_work_before_its_row_or_in_the_future_is_refused(cast, location, day):
    text = "plant,unit,id,location,inspected,length_mm,welded_on\n"
    text += f"Example,G1,1,Vane 4,2025-06-12,8,{day}"
    with pytest.raises(InputError) as error:
        load(cast.owner, "findings", text.encode())
    assert [fault.column for fault in error.value.faults] == ["welded_on"]
