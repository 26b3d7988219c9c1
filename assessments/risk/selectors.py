"""Runs as pages, the API and reports show them."""

from typing import Any

from django.db import models
from django.db.models import Count, Exists, F, OuterRef, Q

from assessments.models import Current, RiskPart, UnitRisk
from casefile.risk_runs import FindingRisk, RiskRecord
from fracture.result import METHOD_VERSION
from inspections.models import Finding
from plants.models import Unit
from plants.models.locations import stale

_RISKIEST = F("probability").desc(nulls_first=True)


def with_outdated(risks: models.QuerySet[UnitRisk]) -> models.QuerySet[Any]:
    """Adds `outdated`: the method has changed, or a finding was assessed again, voided or added."""
    same = Current.objects.filter(finding=OuterRef("finding"), assessment=OuterRef("assessment"))
    still_unassessed = Q(assessment=None, finding__current__assessment=None)
    changed = RiskPart.objects.filter(
        ~(Q(Exists(same)) | still_unassessed)
        | Q(finding__voided_at__isnull=False)
        | stale("finding__location"),
        unit_risk=OuterRef("pk"),
    )
    taken = RiskPart.objects.filter(unit_risk=OuterRef(OuterRef("pk")), finding=OuterRef("pk"))
    added = Finding.objects.live().filter(~Exists(taken), unit=OuterRef("unit"))
    outdated = Q(Exists(changed)) | Q(Exists(added), run__finding=None)
    outdated |= ~Q(run__method_version=METHOD_VERSION)
    return risks.select_related("run", "unit__plant").annotate(
        outdated=models.Case(models.When(outdated, then=True), default=False)
    )


def riskiest_units(risks: models.QuerySet[UnitRisk]) -> models.QuerySet[Any]:
    """What is not known comes first: it could be the worst."""
    incomplete = Q(left_out__gt=0)
    first = models.Case(models.When(incomplete, then=0), default=1)
    return with_outdated(risks).order_by("-run", first, _RISKIEST, "pk")


def riskiest_parts(unit_risk: UnitRisk) -> models.QuerySet[RiskPart]:
    """Its cracks, after those that were left out."""
    parts = unit_risk.parts.exclude(finished=True, probability=None, problem="")
    return parts.select_related("finding").order_by(_RISKIEST, "pk")


def progress_by_run(risks: models.QuerySet[UnitRisk]) -> dict[int, int]:
    """In per cent, for each run that has a unit among these still to be summed up."""
    running = risks.filter(run__in=risks.filter(finished=False).values("run"))
    counts = (
        running.order_by()
        .values_list("run")
        .annotate(
            done=Count("parts", filter=Q(parts__probability__isnull=False)),
            waiting=Count("parts", filter=Q(parts__finished=False)),
        )
    )
    return {run: min(99, 100 * done // max(done + waiting, 1)) for run, done, waiting in counts}


def progress(risks: models.QuerySet[UnitRisk]) -> int:
    """Of one run's units."""
    return min(progress_by_run(risks).values(), default=100)


def finding_risk(part: RiskPart) -> FindingRisk:
    return FindingRisk(
        id=part.finding.label,
        starts_since_sized=part.starts_since_sized,
        at_end=part.outcome.at_end if part.outcome else None,
        assumptions=part.outcome.assumptions if part.outcome else (),
        problem=part.problem,
    )


def current_record(unit: Unit) -> RiskRecord | None:
    """The latest finished run of all the unit's findings that still speaks for them."""
    finished = UnitRisk.objects.filter(unit=unit, run__finding=None, probability__isnull=False)
    latest = with_outdated(finished).filter(outdated=False).first()
    if latest is None:
        return None
    return RiskRecord(
        run=latest.run_id,
        as_of=latest.run.as_of,
        method_version=latest.run.method_version,
        question=latest.run.question,
        starts_per_year=latest.starts_per_year,
        outcome=latest.outcome,
        findings=tuple(map(finding_risk, riskiest_parts(latest))),
    )
