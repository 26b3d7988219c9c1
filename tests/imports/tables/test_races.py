"""Somebody writes after an import or an undoing has read, and before it has the lock."""

from datetime import date

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from rest_framework.test import APIClient

from accounts.models import AuditEvent, Membership, Receipt, User
from accounts.roles import COMMAND_LINE
from accounts.writing import save_void, writing
from assessments.models import CurrentResult, Decision, Easing
from imports import services, undo
from imports.models import Import
from imports.tables import closed_history, importing
from inspections.models import Finding, Measurement
from inspections.services.findings import correct_measurement, record_measurement, void_measurement
from plants.services.units import create_unit, update_unit
from tabular.faults import InputError
from tests.imports.tables.reading import counts, everything

CRACK = "id,length_mm,depth_mm\n1,38,5\n"
SMALL = {"length_mm": 5.0, "depth_mm": 1.0}


@pytest.fixture
def meanwhile(monkeypatch):
    """Makes one write after each call of a step. Returns whether each call was in a transaction."""

    def arrange(*writes, module=importing, step="draft_table"):
        real, left, locked = getattr(module, step), list(writes), []
        depth = len(connection.atomic_blocks)

        def racing(*arguments, **options):
            locked.append(len(connection.atomic_blocks) > depth)
            result = real(*arguments, **options)
            if left:
                with monkeypatch.context() as undisturbed:
                    undisturbed.setattr(module, step, real)
                    left.pop(0)()
            return result

        monkeypatch.setattr(module, step, racing)
        return locked

    return arrange


def withdraw_role(user):
    membership = Membership.objects.get(user=user)
    with writing(membership.organisation_id):
        save_void(membership, actor=COMMAND_LINE, reason="Left")


def deactivate(user):
    User.objects.filter(pk=user.pk).update(is_active=False)


def test_a_save_to_another_unit_forces_no_new_draft(findings, cast, log_crack, meanwhile):
    drafts = meanwhile(lambda: log_crack(**SMALL))
    assert counts(findings(CRACK, unit="G2")) == (1, 0, 0)
    assert drafts == [False]


def test_a_finding_that_is_entered_meanwhile_is_not_made_twice(findings, log_crack, meanwhile):
    drafts = meanwhile(lambda: log_crack(**SMALL))
    outcome = findings(CRACK)
    assert (counts(outcome), drafts) == ((0, 1, 0), [False, False])
    assert (Finding.objects.get().label, Measurement.objects.get().length_mm) == ("1", 38)


def test_a_unit_that_is_added_meanwhile_is_compared_by_name(findings, cast, meanwhile):
    values = {"name": "Agg. 1", "turbine": "francis"}
    meanwhile(lambda: create_unit(actor=cast.engineer, plant=cast.plant, values=values))
    with pytest.raises(InputError, match="may be the same"):
        findings(CRACK)


def test_the_same_file_at_the_same_time_is_stored_once(load, unit, meanwhile):
    text = "plant,unit,date,starts\nExample,G1,2020-01-01,5\n"
    meanwhile(lambda: load("starts", text))
    outcome = load("starts", text)
    assert (counts(outcome), Import.objects.count()) == ((0, 0, 1), 1)
    assert "were imported on" in outcome.notices[0]


def test_a_unit_that_keeps_changing_is_drafted_under_the_lock(findings, cast, unit, meanwhile):
    def change(name):
        return lambda: update_unit(actor=cast.engineer, unit=unit, values={"designation": name})

    drafts = meanwhile(*map(change, "abc"))
    assert counts(findings(CRACK)) == (1, 0, 0)
    assert drafts == [False, False, False, True]


@pytest.mark.parametrize("end", [withdraw_role, deactivate])
def test_a_right_that_ends_meanwhile_stops_the_import(findings, cast, unit, meanwhile, end):
    meanwhile(lambda: end(cast.inspector))
    with pytest.raises(PermissionDenied):
        findings(CRACK, actor=cast.inspector)
    assert not Finding.objects.exists()


@pytest.mark.parametrize("how", [{}, {"preview": True}])
def test_a_draft_that_a_write_has_torn_is_made_again(findings, log_crack, meanwhile, how):
    def tear():
        log_crack(**SMALL)
        raise KeyError

    meanwhile(tear)
    assert counts(findings(CRACK, how=how)) == (0, 1, 0)


def test_an_import_is_stored_with_its_decisions_or_not_at_all(findings, cast, unit, monkeypatch):
    monkeypatch.setattr(closed_history, "note_plants", lambda *arguments: 1 / 0)
    before, how = everything(), {"history_before": date(2010, 1, 1)}
    with pytest.raises(ZeroDivisionError):
        findings(CRACK, inspected="2006-05-01", actor=cast.engineer, how=how)
    assert everything() == before


def test_what_a_decision_closes_is_not_put_down_to_the_imports_edit(findings, cast):
    findings(CRACK, inspected="2006-05-01")
    how = {"history_before": date(2010, 1, 1)}
    findings(CRACK.replace("38", "39"), inspected="2006-05-01", actor=cast.engineer, how=how)
    assert (Decision.objects.count(), CurrentResult.objects.get().work) == (1, "")
    assert not Easing.objects.exists()


def test_corrections_and_their_undoing_take_no_query_for_each_row(findings, cast):
    def queries(unit, rows):
        text = "id,length_mm,depth_mm\n" + "".join(f"{n},38,5\n" for n in range(rows))
        findings(text, unit=unit)
        with CaptureQueriesContext(connection) as captured:
            record = findings(text.replace(",38,", ",39,"), unit=unit).record
            undo.undo_import(actor=cast.administrator, record=record, reason="Wrong file")
        return len(captured)

    assert queries("G1", 3) == queries("G2", 30)


class TestWithAReceipt:
    TEXT = b"plant,unit,id,inspected,location,length_mm\nExample,G1,1,2025-06-12,Vane 4,38\n"

    @pytest.fixture
    def post(self, cast, location):
        client = APIClient()
        client.force_login(cast.engineer)

        def send():
            data = {"kind": "findings", "file": SimpleUploadedFile("a.csv", self.TEXT)}
            return client.post("/api/v1/imports/", data, "multipart", HTTP_IDEMPOTENCY_KEY="a")

        return send

    def test_drafting_and_assessing_are_outside_its_transaction(self, post, meanwhile):
        drafts, assessings = meanwhile(), meanwhile(module=services, step="assess_stale")
        first, again = post(), post()
        assert (drafts, assessings) == ([False], [False])
        assert (first.status_code, again.json()) == (201, first.json())
        assert CurrentResult.objects.get().verdict

    def test_a_duplicate_that_is_overtaken_gets_the_first_answer(self, post, meanwhile):
        meanwhile(post)
        answer = post()
        assert (answer.json()["created"], answer["Idempotent-Replayed"]) == (1, "true")
        assert Import.objects.count() == 1

    def test_the_import_is_not_stored_without_it(self, post, monkeypatch):
        monkeypatch.setattr("stayring.api.imports.tables._json", lambda outcome: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            post()
        assert (Import.objects.count(), Receipt.objects.count()) == (0, 0)

    def test_a_double_tap_undoes_once(self, findings, cast, unit, client, meanwhile):
        address = reverse("import-undo", args=[findings(CRACK).record.pk])
        client.force_login(cast.administrator)

        def tap():
            return client.post(address, {"reason": "Wrong file", "once": "a"})

        reads = meanwhile(tap, module=undo, step="snapshots")
        assert (tap().status_code, reads) == (302, [False])
        assert AuditEvent.objects.filter(action="import.voided").count() == 1


class TestUndoing:
    @pytest.fixture
    def undo_while(self, cast, unit, findings, meanwhile):
        record = findings(CRACK + "2,38,5\n", actor=cast.inspector).record

        def run(write):
            reads = meanwhile(write, module=undo, step="snapshots")
            undo.undo_import(actor=cast.inspector, record=record, reason="Wrong file")
            return reads

        return run

    def test_a_correction_is_not_lost(self, undo_while, cast):
        how = {"actor": cast.inspector, "measurement": Measurement.objects.first()}
        with pytest.raises(InputError, match="changed since"):
            undo_while(lambda: correct_measurement(**how, values={"length_mm": 50.0}))

    def test_later_work_is_not_left_without_its_finding(self, undo_while, cast):
        first = Measurement.objects.first()
        how = {"finding": first.finding, "inspection": first.inspection, "values": SMALL}
        with pytest.raises(InputError, match="builds on it"):
            undo_while(lambda: record_measurement(actor=cast.inspector, **how))

    def test_a_record_is_not_voided_twice(self, undo_while, cast):
        how = {"actor": cast.engineer, "measurement": Measurement.objects.first()}
        assert undo_while(lambda: void_measurement(**how, reason="Misread")) == [False, False]
        assert AuditEvent.objects.filter(action="measurement.voided").count() == 2

    def test_a_withdrawn_role_stops_it(self, undo_while, cast):
        with pytest.raises(PermissionDenied):
            undo_while(lambda: withdraw_role(cast.inspector))
        assert Finding.objects.live().count() == 2

    def test_it_does_not_answer_for_what_another_write_eased(self, undo_while, cast, unit):
        how = {"actor": cast.engineer, "unit": unit}
        update_unit(**how, values={"interval_years": 6})
        undo_while(lambda: update_unit(**how, values={"interval_years": None}, reason="Reviewed"))
        kinds = {each.kind for each in Easing.objects.filter(reason__startswith="Wrong file")}
        assert "voided" in kinds
        assert "interval_years" not in kinds
