"""Renders reports in the background. A report without a file is the queue's memory."""

import logging

from celery import shared_task
from django.db import transaction

from accounts.files import store_file
from accounts.roles import Operator
from casefile.codec import from_plain
from casefile.dossier import Dossier
from reports.models import Report

logger = logging.getLogger(__name__)

RENDERER = Operator("Stayring")


@shared_task
def render_report(report_id: int) -> None:
    from reports.pdf import render

    waiting = Report.objects.filter(pk=report_id, file=None, failure="")
    report = waiting.first()
    if report is None:
        return
    try:
        content = render([from_plain(report.dossier, Dossier)])
    except Exception as error:
        logger.exception("Report %s could not be rendered", report_id)
        waiting.update(failure=repr(error))
        return
    with transaction.atomic():
        # A task that was delivered twice finds the report taken.
        if waiting.select_for_update().first():
            file = store_file(
                actor=RENDERER,
                organisation_id=report.place.organisation_id,
                name=f"report-{report.pk}.pdf",
                content=content,
                content_type="application/pdf",
            )
            waiting.update(file=file)


@shared_task
def sweep() -> None:
    for report_id in Report.objects.filter(file=None, failure="").values_list("pk", flat=True):
        render_report.delay(report_id)
