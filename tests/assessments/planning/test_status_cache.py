import random
from contextlib import suppress
from datetime import date, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from accounts.roles import COMMAND_LINE
from assessments import tasks
from assessments.assessing import assess_stale
from assessments.models import CachedStatus, CurrentResult, DirtyUnit
from assessments.planning import status_cache as index
from assessments.planning.dirty_units import refresh_dirty
from assessments.planning.plans import plans
from assessments.planning.status_cache import cached_duties, cached_statuses
from assessments.services import decide
from fracture.schedule import DecisionKind
from inspections.services.findings import record_finding, void_finding
from inspections.services.inspections import create_inspection, void_inspection
from plants.models import Unit
from plants.services.counters import record_reading
from plants.services.locations import create_location, update_location
from plants.services.steels import update_steel
from plants.services.units import create_unit, update_unit
from tabular.faults import InputError
from tests.stayring.world import CRACK, V1, client_for

ACT = {"actor": COMMAND_LINE}
WALL = {"name": "Vane 4", "zone": "A", "thickness_mm": 50.0, "steel": "TTStE36"}


def assert_agrees(day):
    units = Unit.objects.live()
    planned = {each.unit.pk: each.plan for each in plans(units, day)}
    expected = {}
    for pk, plan in planned.items():
        others = [duty for duty in plan.duties if not duty.is_open_work]
        work = sum(cause.kind == "work_open" for cause in plan.causes)
        late = any(duty.overdue for duty in others)
        expected[pk] = (plan.status, work, min(duty.due for duty in others), late)
    assert {
        row.unit_id: (row.status, row.open_work, row.next_due or day, row.overdue)
        for row in cached_statuses(units, day)
    } == expected
    rows = cached_duties(units, day).values_list("day", "unit", "kind", "finding", "overdue")
    assert sorted(rows) == sorted(
        (duty.due, pk, duty.kind, duty.finding or "", duty.overdue)
        for pk, plan in planned.items()
        for duty in plan.duties
    )
    return planned


def random_write(rng, unit, monkeypatch):
    today = timezone.localdate()
    day = today - timedelta(days=rng.randrange(3000))
    location = unit.locations.first()
    open_work = CurrentResult.objects.filter(unit=unit).exclude(work="").first()
    # Half the time the write leaves its results stale, as a large one does.
    monkeypatch.setattr("assessments.write_hooks.INLINE_LIMIT", rng.choice([0, 300]))
    match rng.randrange(10):
        case 0:
            values = {"starts_per_year": rng.choice([None, 50, 4000]), "interval_years": 3}
            update_unit(**ACT, unit=unit, values=values)
        case 1:
            record_reading(**ACT, unit=unit, date=day, starts=(day.toordinal() - 700_000) * 5)
        case 2:
            values = {"started": day, "completed": True}
            create_inspection(**ACT, unit=unit, values=values, duty="bolt_retightening")
        case 3 | 4:
            inspection = create_inspection(**ACT, unit=unit, values={"started": day})
            values = rng.choice([CRACK, CRACK, {"length_mm": 2.0}])
            record_finding(**ACT, location=location, inspection=inspection, values=values)
        case 5 if open_work and not location.is_stale:
            until = today + timedelta(days=rng.randrange(400))
            leave = {"kind": DecisionKind.LEAVE, "reason": "Made up", "expires": until}
            decide(**ACT, assessment=open_work.assessment, **leave)
        case 6 if finding := unit.findings.live().first():
            void_finding(**ACT, finding=finding, reason="Made up")
        case 7 if inspection := unit.inspections.live().first():
            void_inspection(**ACT, inspection=inspection, reason="Made up")
        case 8:
            update_steel(**ACT, steel=location.steel, values={"kmat": rng.choice([60.0, 150.0])})
        case _:
            values = {"stress_mpa": rng.choice([100.0, 150.0])}
            update_location(**ACT, location=location, values=values)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.slow
def test_the_index_agrees_with_the_plans_after_any_write_and_on_any_day(cast, seed, monkeypatch):
    rng, today, seen = random.Random(seed), timezone.localdate(), set()
    units = [
        create_unit(**ACT, plant=cast.plant, values={"name": turbine, "turbine": turbine, **more})
        for turbine, more in (("francis", {"commissioned": today}), ("pelton", {}))
    ]
    for unit in units:
        create_location(**ACT, unit=unit, values=WALL)
    for _ in range(25):
        with suppress(InputError):
            random_write(rng, rng.choice(units), monkeypatch)
        assert_agrees(today)
        assess_stale()
        seen |= {plan.status for plan in assert_agrees(today).values()}
    for days in [*range(0, 4000, 400), -1]:
        assert_agrees(today + timedelta(days=days))
    assert len(seen) > 1


def test_it_turns_on_the_very_day_that_a_decision_or_an_interval_ends(cast, unit, log_crack):
    today = timezone.localdate()
    leave = {"kind": DecisionKind.LEAVE, "reason": "Made up", "expires": today}
    decide(**ACT, assessment=log_crack(**CRACK).assessments.last(), **leave)
    assert assert_agrees(today)[unit.pk].status == "conditional"
    plan = assert_agrees(today + timedelta(days=1))[unit.pk]
    assert plan.status == "hold"
    for days in (0, 1):
        assert_agrees(plan.next_duty.due + timedelta(days=days))


def test_an_import_reaches_the_index(cast):
    values = {"name": "G1", "turbine": "francis", "commissioned": 2024}
    unit = create_unit(**ACT, plant=cast.plant, values=values)
    day = date(2025, 7, 1)
    assert assert_agrees(day)[unit.pk].status == "clear"
    file = SimpleUploadedFile("s.csv", b"plant,unit,date,starts\nExample,G1,2025-02-01,6000\n")
    body = {"organisation": cast.owner.pk, "kind": "starts", "file": file}
    assert (
        client_for(cast.planner).post(f"{V1}imports/", body, format="multipart").status_code < 300
    )
    assert assert_agrees(day)[unit.pk].status == "conditional"


def test_only_what_changed_is_planned_again(cast, unit, django_assert_num_queries, monkeypatch):
    today = timezone.localdate()
    refresh_dirty()
    assert not DirtyUnit.objects.exists()
    with django_assert_num_queries(1):
        index.refresh(Unit.objects.all(), today + timedelta(days=1))
    monkeypatch.setattr(index, "current_method", lambda: "next")
    index.refresh(Unit.objects.all(), today)
    assert CachedStatus.objects.get().method_version == "next"


def test_the_sweep_builds_the_standings_of_units_that_are_assessed(unit, log_crack):
    log_crack(**CRACK)
    unit.locations.update(stale_since=timezone.now())
    index.warm()
    assert not CachedStatus.objects.exists()
    assess_stale()
    tasks.sweep()
    assert CachedStatus.objects.get().unit == unit
    assert not DirtyUnit.objects.exists()
