"""What a person should know before a restart, though it does not change the unit's status."""

from typing import Any

from assessments.models import UnitRisk
from assessments.risk.selectors import with_outdated
from inspections.coverage import open_inspection
from plants.models import Unit


def cautions_context(unit: Unit) -> dict[str, Any]:
    """What `fleet/cautions.html` shows."""
    return {"open_inspection": open_inspection(unit), "high_risk": _risk_above_target(unit)}


def _risk_above_target(unit: Unit) -> UnitRisk | None:
    """From the latest run of the whole unit, or a later one of a single finding.

    A run that is out of date still counts, because nothing has shown the risk to be lower.
    """
    finished = UnitRisk.objects.filter(unit=unit, finished=True).defer("answer")
    if whole := finished.filter(run__finding=None).values_list("pk", flat=True).first():
        finished = finished.filter(pk__gte=whole)
    latest: dict[int | None, UnitRisk] = {}
    for risk in with_outdated(finished):
        latest.setdefault(risk.run.finding_id, risk)
    above = [each for each in latest.values() if (each.probability or 0) > each.run.question.target]
    return max(above, key=lambda each: each.probability or 0, default=None)
