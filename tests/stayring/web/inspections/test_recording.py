"""An inspector's steps, on a 50 mm wall in zone A: 15 mm deep and 50 mm long may be ground."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from accounts.models import AuditEvent, StoredFile
from assessments.models import CurrentResult
from assessments.planning.plans import plan_of
from assessments.services import decide
from fracture.schedule import DecisionKind
from inspections.models import Finding, Inspection, Measurement, Missing, Photo, Repair
from inspections.services.inspections import create_inspection, update_inspection
from plants.services.locations import create_location
from tests.pictures import photo_file, picture
from tests.stayring.world import client_for


def ago(days):
    return timezone.localdate() - timedelta(days=days)


class Inspector:
    def __init__(self, user, location, inspection):
        self.client, self.location, self.inspection = client_for(user), location, inspection

    def post(self, name, pk, data, **query):
        return self.client.post(reverse(name, args=[pk], query=query), data, format="multipart")

    def log(self, length, **data):
        data = {"length_mm": length, "inspected": ago(9), **data}
        return self.post("finding-new", self.inspection.pk, data, location=self.location.pk)

    def step(self, step, clean, length="", depth="", days_ago=9, **data):
        data = {"clean": clean, "length_mm": length, "depth_mm": depth, "method": ["MT"]} | data
        data["inspected"] = ago(days_ago)
        return self.post("finding-measure", Finding.objects.get().pk, data, step=step)

    def weld(self, days_ago=9):
        data = {"welded_on": ago(days_ago), "welder": "Demo welder", "procedure": "WPS 1"}
        return self.post("finding-weld", Finding.objects.get().pk, data)

    def correct(self, name, record, **changes):
        """Sends the form back as it was shown, but for the changes. Returns the next page."""
        form = self.client.get(reverse(name, args=[record.pk])).context["form"]
        shown = {field.name: field.value() for field in form if field.value() is not None}
        answer = self.post(name, record.pk, shown | {"reason": "Slip"} | changes)
        return self.client.get(answer.url) if answer.status_code == 302 else answer

    def form(self, step):
        address = reverse("finding-measure", args=[Finding.objects.get().pk])
        return self.client.get(address, {"step": step}).context["form"]

    def miss(self, days_ago=9):
        data = {"on": ago(days_ago), "remarks": "MT on bare metal"}
        return self.post("finding-missing", Finding.objects.get().pk, data)


@pytest.fixture
def at_work(cast, unit, location):
    values = {"started": ago(9), "method": ("MT",), "painted": False, "inspector": "Demo inspector"}
    inspection = create_inspection(actor=cast.inspector, unit=unit, values=values)
    return Inspector(cast.inspector, location, inspection)


def work():
    return CurrentResult.objects.get().work


def errors(response):
    assert response.status_code in (400, 409)
    return response.context["form"].errors


def close(cast):
    seen = CurrentResult.objects.get().assessment
    decide(actor=cast.engineer, assessment=seen, kind=DecisionKind.CLOSE, reason="Made up")


def test_the_form_starts_from_the_wall_and_the_ndt_record(at_work):
    address = reverse("finding-new", args=[at_work.inspection.pk])
    assert "Vane 4" in at_work.client.get(address).text
    page = at_work.client.get(address, {"location": at_work.location.pk})
    form = page.context["form"]
    defaults = [form[name].value() for name in ("method", "painted", "inspector")]
    assert defaults == [["MT"], "no", "Demo inspector"]
    assert "15 mm" in page.text
    assert at_work.client.get(address, {"location": "x"}).status_code == 404


def test_a_double_tap_makes_one_finding_and_shows_its_verdict(at_work):
    for _ in range(2):
        response = at_work.log("12,5", once="a", photos=[photo_file()])
    assert (Measurement.objects.get().length_mm, Photo.objects.count()) == (12.5, 1)
    text = at_work.client.get(response.url).text
    assert all(part in text for part in ("badge-grind", "15 mm", "50 mm", "Record grinding"))
    served = at_work.client.get(reverse("photo", args=[Photo.objects.get().pk]))
    assert (served.getvalue(), served["Content-Type"]) == (picture(), "image/jpeg")
    assert "sandbox" in served["Content-Security-Policy"]


def test_the_preview_joins_neighbours_and_stores_nothing(at_work):
    at_work.log(4, position_mm=0)
    events, before = AuditEvent.objects.count(), list(CurrentResult.objects.values())
    assert at_work.log(4, position_mm=6, preview="yes").context["result"].length_mm == 10
    assert "left out of this verdict" in at_work.log(4, preview="yes").text
    assert "cannot measure" in at_work.log(8, depth_mm=1, method="MT", preview="yes").text
    assert "cannot measure" not in at_work.log(8, depth_mm=1, method="UT", preview="yes").text
    assert "deeper than the wall" in at_work.log(8, depth_mm=60, preview="yes").text
    assert (AuditEvent.objects.count(), list(CurrentResult.objects.values())) == (events, before)


def test_a_bad_photo_leaves_nothing(at_work):
    response = at_work.log(12, photos=[photo_file(), photo_file("b.jpg", b"<svg/>")])
    assert "b.jpg" in errors(response)["photos"][0]
    assert (Finding.objects.count(), StoredFile.objects.count()) == (0, 0)


def test_a_bare_location_asks_for_its_wall_once(at_work, cast, unit):
    at_work.location = create_location(actor=cast.inspector, unit=unit, values={"name": "Bare"})
    assert set(errors(at_work.log(12))) == {"zone", "thickness_mm"}
    at_work.log(12, zone="A", thickness_mm=40, steel="S355")
    at_work.step("grind", "yes", 20, 5)
    assert CurrentResult.objects.get().assessment.result.max_grind_depth_mm == 12
    address = reverse("finding-measure", args=[Finding.objects.get().pk])
    assert at_work.client.get(address).context["wall"]["deepest"] == 12
    assert work() == ""


def test_grinding_closes_work_only_when_clean_and_the_cavity_never_shrinks(at_work):
    at_work.log(20)
    at_work.step("grind", "no", 24, 4)
    assert work() == "grind"
    at_work.step("grind", "yes", 24, 6)
    assert (work(), CurrentResult.objects.get().verdict) == ("", "follow_up")
    at_work.step("grind", "yes", 23, 3)
    kept = CurrentResult.objects.get().assessment.result
    assert (kept.length_mm, kept.given_depth_mm) == (24, 6)
    at_work.step("grind", "yes", 24, 6)
    at_work.step("measure", "yes", days_ago=1)
    assert Measurement.objects.values_list("state", "depth_mm").last() == ("ground", 6)
    at_work.step("grind", "yes", 30, 16, days_ago=1)
    assert work() == "weld_repair"


def test_a_weld_on_an_accepted_finding_holds_the_unit_until_a_clean_retest(at_work, unit):
    at_work.log(4)
    assert work() == ""
    assert errors(at_work.step("retest", "yes"))
    at_work.weld()
    assert (work(), plan_of(unit, ago(0)).plan.status) == ("weld_repair", "hold")
    assert errors(at_work.step("grind", "yes", 5, 2))
    assert set(errors(at_work.step("retest", "yes", days_ago=8))) == {"reason"}
    at_work.step("retest", "yes", days_ago=7)
    assert (work(), CurrentResult.objects.get().verdict) == ("", "follow_up")
    assert errors(at_work.post("repair-void", Repair.objects.get().pk, {"reason": "Slip"}))
    at_work.step("measure", "no", 4, days_ago=1)
    assert CurrentResult.objects.get().assessment.flaw.repair_weld
    assert work() == "review"


def test_a_failed_retest_keeps_the_work_open_and_needs_a_new_weld(at_work):
    at_work.log(60)
    at_work.weld()
    at_work.step("retest", "no", 3, reason="Seen by eye")
    failed = Measurement.objects.last()
    assert (CurrentResult.objects.get().assessment.flaw.repair_weld, work()) == (
        True,
        "weld_repair",
    )
    assert "Seen by eye" in failed.remarks
    assert errors(at_work.step("retest", "yes", days_ago=1))


def test_a_weld_cannot_be_dated_out_of_its_retest(at_work):
    at_work.log(4)
    assert set(errors(at_work.weld(days_ago=10))) == {"welded_on"}


def test_later_work_goes_into_one_follow_up_that_restarts_nothing(at_work, cast):
    at_work.log(20)
    update_inspection(
        actor=cast.inspector, inspection=at_work.inspection, values={"completed": True}
    )
    at_work.step("grind", "no", 22, 3, days_ago=5)
    at_work.step("grind", "yes", 24, 5, days_ago=4)
    days = Inspection.objects.values_list("started", "ended", "completed", "closed")
    assert list(days) == [(ago(5), ago(4), False, True), (ago(9), ago(9), True, False)]


def test_only_a_decision_taken_after_it_closes_a_missing_crack(at_work, cast):
    at_work.log(4)
    at_work.miss(days_ago=5)
    assert work() == "review"
    close(cast)
    assert work() == ""
    at_work.miss(days_ago=7)
    assert work() == "review"
    close(cast)
    at_work.miss(days_ago=1)
    assert work() == "review"
    at_work.post("missing-void", Missing.objects.last().pk, {"reason": "Wrong crack"})
    assert work() == ""


def test_a_correction_meets_a_conflict_and_a_finding_is_voided_whole(at_work):
    at_work.log(4)
    pk = Measurement.objects.get().pk
    edit = {"inspected": ago(9), "version": 1, "reason": "Slip"}
    at_work.post("measurement-edit", pk, {**edit, "length_mm": 40})
    assert at_work.post("measurement-edit", pk, {**edit, "length_mm": 5}).status_code == 409
    assert work() == "grind"
    at_work.weld()
    at_work.post("measurement-void", pk, {"reason": "Wrong unit"})
    assert [*Finding.objects.live(), *Repair.objects.live(), *CurrentResult.objects.all()] == []


CLOSED_NOTHING = "This repair closed nothing."


def test_a_clean_test_needs_its_method(at_work):
    at_work.log(20)
    assert set(errors(at_work.step("grind", "yes", 24, 5, method=[]))) == {"method"}
    at_work.step("grind", "yes", 24, 5)
    assert set(errors(at_work.step("measure", "yes", method=[]))) == {"method"}
    cleared = at_work.correct("measurement-edit", Measurement.objects.last(), method=[])
    assert set(errors(cleared)) == {"method"}
    at_work.weld()
    assert set(errors(at_work.step("retest", "yes", days_ago=5, method=[]))) == {"method"}


def test_a_repair_that_closes_nothing_is_saved_and_says_so(at_work):
    at_work.log(40, depth_mm=10, method="UT")
    # Up to 6 mm shorter and 3 mm shallower is within the error of sizing.
    assert CLOSED_NOTHING in at_work.step("grind", "yes", 33, 7, preview="yes").text
    assert CLOSED_NOTHING in at_work.client.get(at_work.step("grind", "yes", 33, 7).url).text
    assert work() == "grind"
    assert CLOSED_NOTHING not in at_work.client.get(at_work.step("grind", "yes", 34, 7).url).text
    assert work() == ""


@pytest.mark.parametrize(
    "slip",
    [{"length_mm": 20}, {"depth_mm": 2}, {"method": ["VT"]}, {"method": ["PT"], "painted": "yes"}],
)
def test_correcting_a_cavity_reopens_the_work(at_work, slip):
    at_work.log(40, depth_mm=10, method="UT")
    at_work.step("grind", "yes", 45, 11)
    assert work() == ""
    page = at_work.correct("measurement-edit", Measurement.objects.last(), **slip)
    assert (work(), CLOSED_NOTHING in page.text) == ("grind", True)


@pytest.mark.parametrize(
    ("name", "model", "slip"),
    [
        ("measurement-edit", Measurement, {"length_mm": 20}),
        ("measurement-edit", Measurement, {"method": ["RT"]}),
        ("measurement-edit", Measurement, {"inspected": ago(8)}),
        ("repair-edit", Repair, {"welded_on": ago(6)}),
    ],
)
def test_correcting_a_weld_or_its_retest_reopens_the_work(at_work, name, model, slip):
    at_work.log(80, depth_mm=20, method="UT")
    at_work.weld()
    at_work.step("retest", "yes", days_ago=5)
    assert work() == ""
    page = at_work.correct(name, model.objects.last(), **slip)
    assert (work(), CLOSED_NOTHING in page.text) == ("weld_repair", True)


def test_a_weld_may_be_larger_than_the_last_record(at_work):
    at_work.log(80, depth_mm=20, method="UT")
    at_work.step("grind", "yes", 30, 5)
    at_work.weld()
    assert CLOSED_NOTHING in at_work.step("retest", "yes", days_ago=5, preview="yes").text
    at_work.step("retest", "yes", 90, 22, days_ago=5)
    assert work() == ""


def test_no_form_assumes_paint_on_a_repair(at_work, cast):
    update_inspection(actor=cast.inspector, inspection=at_work.inspection, values={"painted": True})
    at_work.log(20)
    assert at_work.form("measure")["painted"].value() == "yes"
    assert at_work.form("grind")["painted"].value() == "no"
    at_work.step("grind", "yes", 24, 5)
    again = at_work.form("measure")
    assert (again["painted"].value(), "painted" in again.folded) == (None, False)
    at_work.weld()
    assert at_work.form("retest")["painted"].value() == "no"


def test_measuring_again_copies_neither_position_nor_ligament(at_work):
    at_work.log(20, depth_mm=4, ligament_mm=14, position_mm=100, method="UT")
    form = at_work.form("measure")
    assert (form["position_mm"].value(), form["ligament_mm"].value()) == (None, None)
    assert "ligament_mm" not in form.folded
    at_work.step("measure", "", 20)
    seen = CurrentResult.objects.get().assessment
    assert (seen.flaw.position_mm, seen.result.embedded) == (100, False)
