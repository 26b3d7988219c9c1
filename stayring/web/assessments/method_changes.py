"""The units that a new version of the method made stricter, as a page and as CSV."""

from datetime import timedelta
from typing import Any

from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from assessments.models import MethodChange, StricterUnit
from assessments.oversight.method_changes.reading import COLUMNS, stricter_units_json, table_row
from stayring.web.common.access import Request
from stayring.web.common.paging import page_of
from tabular.writing import CSV_TYPE, csv_bytes

#: The fleet page leads to a finished list for this long.
ANNOUNCED_FOR = timedelta(days=30)


def stricter_units(request: Request) -> HttpResponse:
    rows = StricterUnit.objects.visible_to(request.user)
    page = page_of(request, rows.listed())
    context = {
        "title": _("Made stricter"),
        "page": page,
        "units": stricter_units_json(page),
        "waiting": rows.waiting().count(),
        "latest": MethodChange.objects.visible_to(request.user).first(),
    }
    return render(request, "assessments/method_changes/list.html", context)


def export(request: Request) -> HttpResponse:
    units = stricter_units_json(StricterUnit.objects.visible_to(request.user).listed())
    response = HttpResponse(csv_bytes(COLUMNS, map(table_row, units)), content_type=CSV_TYPE)
    name = f"stricter-units-{timezone.localdate()}.csv"
    response["Content-Disposition"] = str(content_disposition_header(True, name))
    return response


def recent_upgrade(request: Request) -> dict[str, Any]:
    """What `upgrade/notice.html` shows."""
    recent = MethodChange.objects.exclude(finished_at__lt=timezone.now() - ANNOUNCED_FOR)
    rows = StricterUnit.objects.visible_to(request.user).filter(change__in=recent)
    return rows.aggregate(
        listed=Count("pk", filter=Q(comparison__isnull=False)),
        waiting=Count("pk", filter=Q(comparison__isnull=True)),
    )
