"""A stored unit as the plain `Dossier` that a file gives too."""

from collections import defaultdict
from datetime import date

from django.utils.translation import gettext as _

from assessments.entries import current_entry, entry_of, with_results
from assessments.models import Assessment
from assessments.planning import plan_of
from casefile.dossier import Dossier, Entry, InspectionSummary, Unassessed
from fracture.vocabulary import Design, DutyKind
from inspections.coverage import checklist_of
from inspections.models import Inspection
from plants.models import Unit


def latest_inspection(unit: Unit) -> Inspection | None:
    return unit.inspections.live().filter(duty=DutyKind.NDT).first()


def unit_dossier(unit: Unit, inspection: Inspection | None, as_of: date) -> Dossier:
    """All of the unit's findings, whichever inspection saw them: any of them can stop it."""
    planned = plan_of(unit, as_of)
    entries, unassessed = _entries(unit)
    return Dossier(
        plant=unit.plant.name,
        unit=unit.name,
        owner=unit.plant.organisation.name,
        design=Design(unit.design) if unit.design else None,
        designation=unit.designation,
        source=_("the register"),
        inspection=_summary(inspection) if inspection else None,
        entries=tuple(entries),
        unassessed=tuple(unassessed),
        facts=planned.facts,
        plan=planned.plan,
    )


def _entries(unit: Unit) -> tuple[list[Entry], list[Unassessed]]:
    assessed = _last_assessments(unit)
    entries, unassessed = [], []
    for finding in with_results(unit.findings.live()):
        current = current_entry(finding)
        if isinstance(current, Unassessed):
            unassessed.append(current)
            continue
        entries += [
            entry_of(finding, assessment.measurement, assessment, latest=False)
            for assessment in assessed[finding.pk].values()
            if assessment.measurement_id != finding.current.measurement_id
        ]
        entries.append(current)
    return entries, unassessed


def _last_assessments(unit: Unit) -> dict[int, dict[int, Assessment]]:
    """By finding, then by measurement from the oldest."""
    assessments = (
        Assessment.objects.filter(measurement__finding__unit=unit, measurement__voided_at=None)
        .select_related("measurement__inspection", "measurement__source_file")
        .order_by("measurement__inspected", "measurement__sequence", "pk")
    )
    found: dict[int, dict[int, Assessment]] = defaultdict(dict)
    for assessment in assessments:
        found[assessment.measurement.finding_id][assessment.measurement_id] = assessment
    return found


def _summary(inspection: Inspection) -> InspectionSummary:
    gaps = [] if inspection.completed else checklist_of(inspection).gaps()
    return InspectionSummary(
        started=inspection.started,
        ended=inspection.ended,
        number=inspection.number,
        inspector=inspection.inspector,
        completed=inspection.completed,
        by_checklist=inspection.by_checklist,
        zones_stated=inspection.zones_stated,
        gaps=tuple(line.name for line in gaps),
        methods=inspection.methods,
        procedure=inspection.procedure,
        instrument=inspection.instrument,
        calibrated_on=inspection.calibrated_on,
        painted=inspection.painted,
        surface=inspection.surface,
        certificate=inspection.certificate,
        certificate_level=inspection.certificate_level,
        certificate_expires=inspection.certificate_expires,
        certificate_expired=inspection.certificate_expired,
    )
