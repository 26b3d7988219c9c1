"""Finds the verdicts in issued reports that the same measurement would no longer get."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.db import models
from django.db.models import Case, Exists, F, Max, OuterRef, Subquery, Value, When

from assessments.models import Assessment, Current
from reports.freezing import units_of
from reports.models import Report, ReportedVerdict


@dataclass(frozen=True, slots=True)
class Flag:
    finding_id: int
    finding: str
    unit: str
    measurement_id: int
    issued: str
    #: Empty if the measurement can no longer be assessed.
    now: str


def note_verdicts(report: Report) -> None:
    """Call it at the issue, when the register is known to match the report."""
    assessments = Assessment.objects.filter(
        ~Exists(_unassessable("measurement")),
        measurement__finding__unit__in=units_of(report.organisation_id, report.unit),
        measurement__finding__voided_at=None,
        measurement__voided_at=None,
    )
    if report.unit:
        # The report of an earlier inspection leaves out what was measured since.
        days = {entry.flaw.inspected for entry in report.dossiers[0].entries}
        assessments = assessments.filter(measurement__inspected__in=days)
    latest = assessments.order_by().values("measurement").annotate(last=Max("pk"))
    ReportedVerdict.objects.bulk_create(
        (ReportedVerdict(report=report, assessment_id=row["last"]) for row in latest),
        batch_size=1000,
    )


def is_flagged() -> Exists:
    """To filter or annotate reports with."""
    return Exists(_changed().filter(report=OuterRef("pk")))


def flags_of(reports: Iterable[Report]) -> dict[int, list[Flag]]:
    """By report, in one query."""
    rows = _changed().filter(report__in=[report.pk for report in reports])
    found = defaultdict(list)
    for row in rows.select_related("assessment__measurement__finding__unit").order_by("pk"):
        then = row.assessment
        finding = then.measurement.finding
        found[row.report_id].append(
            Flag(
                finding_id=finding.pk,
                finding=finding.label,
                unit=finding.unit.name,
                measurement_id=then.measurement_id,
                issued=then.verdict,
                now=row.now,
            )
        )
    return found


def _changed() -> models.QuerySet[Any]:
    path = "assessment__measurement"
    latest = Assessment.objects.filter(measurement=OuterRef(path)).order_by("-pk")
    now = Case(
        When(Exists(_unassessable(path)), then=Value("")),
        default=Subquery(latest.values("verdict")[:1]),
        output_field=models.CharField(),
    )
    return ReportedVerdict.objects.annotate(now=now).exclude(now=F("assessment__verdict"))


def _unassessable(path: str) -> models.QuerySet[Current]:
    return Current.objects.filter(measurement=OuterRef(path), assessment=None)
