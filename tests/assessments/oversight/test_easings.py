import random
from contextlib import suppress
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from accounts.models import AuditEvent
from accounts.writing import assign, save_changes, writing
from assessments import assessing, tasks
from assessments.models import CurrentResult, Easing, UnsettledEdit
from assessments.oversight.easings.reading import entries
from assessments.planning.plans import plan_of
from casefile.reading import ReadOptions
from imports.services import import_table
from inspections.services.findings import correct_measurement, record_measurement, void_finding
from inspections.services.inspections import create_inspection, update_inspection
from plants.models import Location, Unit
from plants.services.counters import record_reading, void_reading
from plants.services.locations import update_location
from plants.services.steels import update_steel
from plants.services.units import update_unit
from tabular.faults import InputError

BIG = {"length_mm": 50.0, "depth_mm": 15.0, "method": ("MT", "UT")}
SMALL = {"length_mm": 5.0, "depth_mm": 1.0}
MILD_TO_STRICT = ["accept", "follow_up", "review", "grind", "weld_repair"]
CLEARED = [("verdict", "grind", "accept"), ("work", "grind", None), ("status", "hold", "clear")]


def recorded(**match):
    rows = Easing.objects.filter(**match).order_by("pk")
    return [(each.kind, each.before, each.after) for each in rows]


def refused(service, **arguments):
    events = AuditEvent.objects.count()
    with pytest.raises(InputError) as caught:
        service(**arguments)
    [fault] = caught.value.faults
    assert (fault.column, AuditEvent.objects.count()) == ("reason", events)
    return fault.problem


@pytest.fixture
def worker_is_behind(monkeypatch):
    def begin():
        monkeypatch.setattr("assessments.write_hooks.INLINE_LIMIT", 0)
        monkeypatch.setattr(tasks, "enqueue_sweep", lambda: None)

    return begin


def test_a_milder_verdict_needs_a_reason_and_is_sealed_with_it(cast, log_crack):
    edit = {"actor": cast.inspector, "measurement": log_crack(**BIG), "values": SMALL}

    assert "Verdict on finding 1, from Grind to Accept" in refused(correct_measurement, **edit)
    assert CurrentResult.objects.get().verdict == "grind"

    correct_measurement(**edit, reason="Misread")
    assert recorded() == CLEARED
    for entry in entries(Easing.objects.all()):
        assert (entry.easing.actor, entry.easing.reason) == (cast.inspector, "Misread")
        assert [each.changes["length_mm"] for each in entry.edits] == [[50, 5]]
    seal = ""
    for event in AuditEvent.objects.filter(organisation=cast.owner).order_by("sequence"):
        assert event.seal == (seal := event.seal_after(seal))
    with pytest.raises(TypeError):
        Easing.objects.all().delete()


def test_stricter_edits_and_new_facts_need_no_reason(cast, unit, log_crack):
    crack = log_crack(**SMALL)
    correct_measurement(actor=cast.inspector, measurement=crack, values=BIG)
    later = create_inspection(actor=cast.inspector, unit=unit, values={"started": date(2025, 9, 1)})
    clean = {"length_mm": 50.0, "depth_mm": 15.0, "state": "ground"}
    record_measurement(actor=cast.inspector, finding=crack.finding, inspection=later, values=clean)
    update_inspection(actor=cast.inspector, inspection=later, values={"completed": True})

    assert (CurrentResult.objects.get().verdict, recorded()) == ("follow_up", [])


def test_creating_compares_nothing(log_crack):
    with CaptureQueriesContext(connection) as queries:
        log_crack(**BIG)

    assert not [q for q in queries if "unsettlededit" in q["sql"] or "deferral" in q["sql"]]


def test_later_dates(cast, unit, inspection):
    update_unit(actor=cast.planner, unit=unit, values={"interval_years": 2, "starts_per_year": 9})
    undo = {"actor": cast.planner, "unit": unit, "values": {"interval_years": None}}
    assert "from 2027-06-12 to 2035-06-12" in refused(update_unit, **undo)
    update_unit(**undo, reason="Reviewed")

    move = {"actor": cast.inspector, "inspection": inspection}
    refused(update_inspection, **move, values={"ended": date(2025, 6, 20)})
    update_inspection(**move, values={"ended": date(2025, 6, 20)}, reason="Misdated")

    assert recorded() == [("due", "2027-06-12", "2035-06-12"), ("due", "2035-06-12", "2035-06-20")]


def test_a_duty_that_goes_away_is_later(cast, unit):
    update_unit(actor=cast.engineer, unit=unit, values={"split_stay_ring": True})
    update_unit(actor=cast.engineer, unit=unit, values={"split_stay_ring": False}, reason="Whole")

    assert recorded() == [("due", "2005-01-01", None)]


def test_voiding_a_finding_eases_its_neighbour_too(cast, log_crack):
    first, second = log_crack(length_mm=8, position_mm=0), log_crack(length_mm=7, position_mm=13)
    void_finding(actor=cast.inspector, finding=second.finding, reason="Entered twice")

    assert recorded(finding_id=second.finding_id) == [("voided", "grind", None)]
    assert ("verdict", "grind", "accept") in recorded(finding_id=first.finding_id)


def test_a_service_that_knows_nothing_of_easing_is_held_to_it(cast, unit, inspection):
    def careless():
        with writing(cast.owner.pk):
            changes = assign(inspection, {"ended": date(2025, 7, 1)}, ["ended"])
            save_changes(inspection, changes, actor=cast.inspector)

    refused(careless)


def test_a_large_edit_always_needs_a_reason(cast, location, log_crack, worker_is_behind):
    log_crack(**BIG)
    worker_is_behind()
    edit = {"actor": cast.engineer, "steel": location.steel, "values": {"tensile_mpa": 500.0}}

    assert "too large" in refused(update_steel, **edit)


@pytest.mark.parametrize("then", ["worker", "edit", "re-test", "inspection"])
def test_a_large_edit_is_recorded_against_its_own_author(
    cast, unit, inspection, log_crack, worker_is_behind, then
):
    crack = log_crack(**BIG)
    worker_is_behind()
    correct_measurement(actor=cast.inspector, measurement=crack, values=SMALL, reason="Misread")
    assert recorded() == []

    if then == "edit":
        update_unit(actor=cast.planner, unit=unit, values={"interval_years": 1}, reason="Other")
    elif then == "re-test":
        record_measurement(
            actor=cast.engineer, finding=crack.finding, inspection=inspection, values=BIG
        )
    elif then == "inspection":
        values = {"started": date(2025, 9, 1), "completed": True}
        create_inspection(actor=cast.engineer, unit=unit, values=values)
    assessing.assess_stale()
    assessing.assess_stale()

    assert recorded() == CLEARED
    assert set(Easing.objects.values_list("actor", "reason")) == {(cast.inspector.pk, "Misread")}
    cast.owner.refresh_from_db()
    assert not cast.owner.has_unsettled_edits
    assert not UnsettledEdit.objects.exists()


@pytest.mark.parametrize(
    ("given", "kept"),
    [("", "Imported from b.csv, row 2"), ("Typo", "Typo (Imported from b.csv, row 2)")],
)
def test_an_import_gives_its_file_as_the_reason(cast, given, kept):
    constants = {"plant": "Example", "unit": "G1", "inspected": "2025-06-12", "zone": "A"}
    constants |= {"turbine": "francis", "thickness_mm": "50", "steel": "TTStE36"}
    for name, rows in (("a.csv", "1,38,5"), ("b.csv", "1,5,1\n2,40,5")):
        import_table(
            actor=cast.administrator,
            organisation=cast.owner,
            kind="findings",
            name=name,
            content=f"id,length_mm,depth_mm\n{rows}\n".encode(),
            options=ReadOptions(constants=constants),
            reason=given,
        )

    assert recorded() == [("verdict", "grind", "accept"), ("work", "grind", None)]
    assert set(Easing.objects.values_list("actor", "reason")) == {(cast.administrator.pk, kept)}


def test_a_new_method_is_recorded_as_such(log_crack):
    log_crack(**SMALL)
    CurrentResult.objects.update(verdict="weld_repair", critical=True)
    Location.objects.update(assessed_method="0")
    assessing.assess_stale()

    assert recorded() == [("verdict", "weld_repair", "accept"), ("critical", "critical", None)]
    easing = Easing.objects.first()
    assert (easing.actor, easing.edit_sequences, easing.methods[0]) == (None, [], "0")


def standing(unit):
    """Larger is stricter. Worked out apart from the code under test."""
    ranks = {}
    for current in CurrentResult.objects.filter(finding__voided_at=None):
        label = current.finding.label
        ranks["verdict", None, label] = MILD_TO_STRICT.index(current.verdict)
        ranks["critical", None, label] = int(current.critical)
    plan = plan_of(unit, timezone.localdate()).plan
    ranks["status", None, None] = ["clear", "conditional", "hold"].index(plan.status)
    ranks["interval_years", "ndt", None] = -(Unit.objects.get().interval_years or 10)
    for duty in plan.duties:
        if duty.work:
            ranks["work", None, duty.finding] = MILD_TO_STRICT.index(duty.work)
        else:
            ranks["due", duty.kind.value, duty.finding] = -duty.due.toordinal()
    return ranks


@pytest.mark.parametrize(("seed", "large"), [(2, False), (3, True)])
def test_after_random_edits_all_that_is_milder_or_later_has_its_record(
    cast, unit, location, log_crack, worker_is_behind, seed, large
):
    draw = random.Random(seed)
    cracks = [log_crack(**BIG, position_mm=70.0 * n) for n in range(3)]
    readings = [
        record_reading(actor=cast.planner, unit=unit, date=date(2015 + n, 1, 1), starts=400 * n * n)
        for n in range(8)
    ]
    if large:
        worker_is_behind()

    def random_edit():
        size = draw.choice([4.0, 9.0, 30.0, 90.0])
        sizes = {"length_mm": size, "depth_mm": size / draw.choice([2, 5])}
        stress = {"stress_mpa": draw.choice([60.0, 150.0, 300.0])}
        planning = {"interval_years": draw.choice([1, 4, None])}
        planning["starts_per_year"] = draw.choice([50.0, 3000.0, None])
        return draw.choice(
            [
                *[(correct_measurement, {"measurement": draw.choice(cracks), "values": sizes})] * 3,
                (update_location, {"location": location, "values": stress}),
                (update_unit, {"unit": unit, "values": planning}),
                (update_steel, {"steel": location.steel, "values": {"yield_mpa": 250 + 2 * size}}),
                (void_reading, {"reading": draw.choice(readings)}),
            ]
        )

    kinds = set()
    for step in range(30):
        service, arguments = random_edit()
        before, reason = standing(unit), draw.choice(["", f"Step {step}", f"Step {step}"])
        seen = list(Easing.objects.values_list("pk", flat=True))
        with suppress(InputError):
            service(actor=cast.engineer, reason=reason, **arguments)
        assessing.assess_stale()
        after = standing(unit)
        expected = {key for key, rank in before.items() if key not in after or after[key] < rank}
        # A crack's test that gives way to open work is stricter, not later.
        expected -= {("due", "crack", label) for kind, _, label in after if kind == "work"}
        if ("due", "ndt", None) in expected:
            expected -= {("interval_years", "ndt", None)}
        new = list(Easing.objects.exclude(pk__in=seen))
        assert {(each.kind, each.duty, each.finding_label) for each in new} == expected
        assert all(each.reason == reason != "" for each in new)
        kinds |= {each.kind for each in new}
    assert {"verdict", "due"} <= kinds
