"""`/metrics`. Read from the store when asked, so that every web process gives the same figures."""

import time
from collections.abc import Iterator
from http import HTTPStatus

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db.models import Count, Min, Q
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.crypto import constant_time_compare
from django.views.decorators.http import require_safe
from prometheus_client import generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from assessments.models import RiskPart
from core import jobs
from imports.uploads.models import LogUpload, Upload
from inspections.models import Finding
from integrations.mail.sending import given_up
from integrations.models.mail import OutgoingEmail
from integrations.models.notifications import Notice
from integrations.models.webhooks import Delivery
from plants.models.locations import current_method, stale
from reports.keys import signing_expiry
from reports.models.reports import Report
from stayring.operations import sweeps
from tabular.faults import InputError

CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"


@require_safe
@login_not_required
def metrics(request: HttpRequest) -> HttpResponse:
    if not (token := settings.STAYRING_METRICS_TOKEN):
        raise Http404
    if not constant_time_compare(request.headers.get("Authorization", ""), f"Bearer {token}"):
        return HttpResponse(status=HTTPStatus.UNAUTHORIZED, headers={"WWW-Authenticate": "Bearer"})
    return HttpResponse(generate_latest(_Store()), content_type=CONTENT_TYPE)


class _Store(Collector):
    def collect(self) -> Iterator[GaugeMetricFamily]:
        for name, meaning, value in (*_findings(), *_work(), *_signing()):
            yield GaugeMetricFamily(f"stayring_{name}", meaning, value)


def _findings() -> Iterator[tuple[str, str, float]]:
    found = Finding.objects.filter(stale("location"), voided_at=None).aggregate(
        stale=Count("pk"),
        failed=Count("pk", filter=~Q(location__failure="")),
        by_upgrade=Count("pk", filter=~Q(location__assessed_method=current_method())),
        oldest=Min("location__stale_since"),
    )
    since = [found["oldest"].timestamp()] if found["oldest"] else []
    if found["by_upgrade"]:
        since.append(sweeps.method_first_seen())
    waited = max(time.time() - min(since), 0) if since else 0
    yield "oldest_stale_finding_seconds", "How long the oldest stale finding has waited.", waited
    yield "stale_findings", "Findings whose results are out of date.", found["stale"]
    yield "failed_findings", "Stale findings whose last assessment failed.", found["failed"]


def _work() -> Iterator[tuple[str, str, float]]:
    failed = Report.objects.unrendered().exclude(failure="").count()
    yield "waiting_reports", "Reports still to render.", _unfinished(Report)
    yield "failed_reports", "Reports that failed to render.", failed
    yield "waiting_risk_parts", "Findings of risk runs still to work out.", _unfinished(RiskPart)
    uploads = _unfinished(Upload, LogUpload)
    yield "waiting_imports", "Tables and logs still to check or import.", uploads
    notices = Notice.objects.count() + _unfinished(OutgoingEmail, Delivery)
    yield "waiting_notices", "Notices, letters and webhook deliveries still to send.", notices
    yield "given_up_mail", "Mails given up in the last 90 days.", given_up().count()
    yield "last_sweep_timestamp_seconds", "When the last sweep ended, or 0.", sweeps.last_sweep()


def _unfinished(*models: type[jobs.Job]) -> int:
    return sum(jobs.unfinished(model._default_manager.all()).count() for model in models)


def _signing() -> Iterator[tuple[str, str, float]]:
    name = "signing_expiry_timestamp_seconds"
    meaning = "When the signing certificate expires, or 0 if the key is unfit."
    try:
        if expiry := signing_expiry():
            yield name, meaning, expiry.timestamp()
    except InputError:
        yield name, meaning, 0
