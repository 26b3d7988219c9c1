from datetime import timedelta
from unittest.mock import patch
from uuid import uuid4

import pypdfium2
import pytest
from django.utils import timezone

from accounts.models import StoredFile
from casefile.codec import from_plain
from casefile.dossier import Dossier
from core import jobs
from inspections.services.findings import record_measurement
from reports import tasks
from reports.dossiers import unit_dossier
from reports.models import Report
from reports.services import request_report, retry


@pytest.fixture
def report(cast, unit, inspection, log_crack):
    finding = log_crack(length_mm=38, remarks="Ved stag å <4>").finding
    ground = {"length_mm": 45, "depth_mm": 9, "state": "ground"}
    record_measurement(actor=cast.inspector, finding=finding, inspection=inspection, values=ground)
    return request_report(actor=cast.planner, unit=unit)


def test_a_report_freezes_the_units_whole_dossier(report, unit, inspection):
    report.refresh_from_db()
    frozen = from_plain(report.dossier, Dossier)

    assert frozen == unit_dossier(unit, inspection, frozen.plan.as_of)
    assert [(each.result.verdict, each.latest) for each in frozen.entries] == [
        ("grind", False),
        ("follow_up", True),
    ]


def test_a_lost_task_is_swept_up_and_a_repeated_one_does_nothing(report):
    tasks.sweep()
    tasks.render_report(report.pk)

    report.refresh_from_db()
    assert StoredFile.objects.get() == report.file
    first_page = pypdfium2.PdfDocument(report.file.read())[0].get_textpage().get_text_range()
    assert "Example" in first_page


def test_a_failure_is_kept_until_somebody_tries_again(report, cast):
    with patch("reports.rendering.sealed", side_effect=OSError("The disk is full")):
        tasks.sweep()
    tasks.sweep()
    report.refresh_from_db()
    assert (report.file, report.failure) == (None, "OSError: The disk is full")

    retry(actor=cast.planner, report=report)
    tasks.sweep()
    report.refresh_from_db()
    assert (report.failure, report.progress, report.file.read()[:5]) == ("", 100, b"%PDF-")


def test_progress_is_stored_and_a_second_task_leaves_the_first_to_it(report):
    seen = []

    def halfway(_report, progress):
        progress(1, 2)
        tasks.render_report(report.pk)
        seen.append(Report.objects.get().progress)
        return b"%PDF-"

    with patch("reports.rendering.report_pdf", halfway):
        Report.objects.update(claim=uuid4(), next_attempt_at=timezone.now() - timedelta(minutes=1))
        tasks.sweep()
    assert seen == [45]


def test_a_pdf_is_kept_although_another_worker_started_meanwhile(report):
    def while_a_worker_starts(_report, _progress):
        jobs.release_abandoned(Report.objects.all())
        return b"%PDF-"

    with patch("reports.rendering.report_pdf", while_a_worker_starts):
        tasks.sweep()
    assert Report.objects.get().file.read() == b"%PDF-"
