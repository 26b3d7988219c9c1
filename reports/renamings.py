"""What the units and findings in a report are called today. A report holds only their names."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.db.models import Q, QuerySet

from accounts.models import AuditEvent
from casefile.histories import UnitName
from inspections.models import Finding
from plants.models import Unit
from reports.models import Report

_NAME_FIELDS = {"plant": "name", "unit": "name", "finding": "label"}


@dataclass(frozen=True, slots=True)
class Renamings:
    """Today's names, by the names in the report. None stands for a record that has been voided."""

    units: Mapping[UnitName, UnitName | None]
    findings: Mapping[tuple[UnitName, str], str | None]


def renamings_since(report: Report) -> Renamings:
    """Find the renamings in the audit trail, which works for the reports of every version."""
    former, units = _former_names(report), units_in(report)
    unit_names, units_now = {}, {}
    for unit in units.select_related("plant"):
        unit_names[unit.pk] = then = UnitName(
            former.get(("plant", unit.plant_id), unit.plant.name),
            former.get(("unit", unit.pk), unit.name),
        )
        units_now[then] = None if unit.voided_at else UnitName(unit.plant.name, unit.name)
    relabelled = [pk for kind, pk in former if kind == "finding"]
    findings = Finding.objects.filter(
        _there_at(report), Q(pk__in=relabelled) | Q(voided_at__isnull=False), unit__in=units
    )
    findings_now = {
        (unit_names[each.unit_id], former.get(("finding", each.pk), each.label)): (
            None if each.voided_at else each.label
        )
        for each in findings
    }
    return Renamings(units_now, findings_now)


def units_in(report: Report) -> QuerySet[Unit]:
    """The units that the report was frozen with, even if they have been voided since."""
    units = Unit.objects.filter(_there_at(report), plant__organisation=report.organisation_id)
    return units.filter(pk=report.unit_id) if report.unit_id else units


def _there_at(report: Report) -> Q:
    frozen = report.frozen_at
    return Q(created_at__lte=frozen) & (Q(voided_at=None) | Q(voided_at__gt=frozen))


def _former_names(report: Report) -> dict[tuple[str, int], str]:
    """The name that each renamed record had when the report was frozen, by its kind and id."""
    events = AuditEvent.objects.filter(
        organisation=report.organisation_id,
        action__in=[f"{kind}.changed" for kind in _NAME_FIELDS],
        created_at__gt=report.frozen_at,
    )
    # The newest come first, so the oldest name is the one that stays.
    return {
        (each.subject_type, each.subject_id): each.changes[name][0]
        for each in events.order_by("-sequence")
        if (name := _NAME_FIELDS[each.subject_type]) in each.changes
    }
