"""Renders and signs reports in the background."""

import logging

from celery import shared_task
from django.utils.text import slugify

from accounts import audit
from accounts.files import store_file
from accounts.roles import Operator
from accounts.writing import writing
from core import jobs
from core.transient_errors import transient_cause
from reports.models import Report
from tabular.faults import InputError

logger = logging.getLogger(__name__)

RENDERER = Operator("Stayring")
#: Laying out the pages is this share of the work, and signing and storing are the rest.
_LAYOUT_PER_CENT = 90


@shared_task
def render_report(report_id: int) -> None:
    jobs.run(Report.objects.all(), report_id, _render)


@shared_task
def sweep() -> None:
    jobs.enqueue_ready(Report.objects.all(), render_report.delay)


def _render(report: Report, progress: jobs.Progress) -> None:
    from reports.rendering import report_pdf

    try:
        content = report_pdf(report, lambda done, of: progress(_LAYOUT_PER_CENT * done, 100 * of))
        with writing(report.organisation_id):
            # The first PDF to arrive is kept, but a draft's is no use once it has been issued.
            if jobs.release(
                Report.objects.filter(pk=report.pk, file=None, issued_at=report.issued_at)
            ):
                _keep(report, content)
    except Exception as error:
        logger.exception("Report %s could not be rendered", report.pk)
        # A full disk or a database that restarts is not the report's fault: a sweep tries again.
        failure = "" if transient_cause(error) else _describe(error)
        jobs.release(jobs.held(report), failure=failure, attempts=0)


def _describe(error: Exception) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


def _keep(report: Report, content: bytes) -> None:
    name = f"report-{slugify(report.reference)}" if report.is_issued else f"draft-{report.pk}"
    file = store_file(
        actor=RENDERER,
        organisation_id=report.organisation_id,
        name=f"{name}.pdf",
        content=content,
        content_type="application/pdf",
    )
    Report.objects.filter(pk=report.pk).update(file=file)
    if not report.is_issued:
        return
    changes = {"sha256": (None, file.sha256)}
    audit.append([audit.event(RENDERER, "signed", report, report.place, changes)])
