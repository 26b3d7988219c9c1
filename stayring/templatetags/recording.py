"""The steps that an inspector can take next on a finding."""

from typing import NamedTuple

from django import template
from django.urls import reverse
from django.utils.translation import gettext as _

from assessments.selectors.findings import FindingSummary
from fracture.vocabulary import Note, Verdict
from inspections.models import Inspection

register = template.Library()

#: Another test of the same repair mends these.
_FAULTS_OF_THE_TEST = frozenset({Note.METHOD_UNSUITABLE, Note.TESTED_TOO_SOON})


class Step(NamedTuple):
    text: str
    address: str
    is_due: bool = False


@register.simple_tag
def next_steps(summary: FindingSummary, inspection: Inspection | str | None = None) -> list[Step]:
    """For a list, prefetch `repairs`: it then asks no more."""
    finding, work = summary.finding, summary.status.work
    at = {"inspection": inspection.pk} if isinstance(inspection, Inspection) else {}

    def address(name: str, **query: str) -> str:
        return reverse(name, args=[finding.pk], query={**at, **query})

    latest = summary.current.measurement if summary.current else None
    # A weld without its re-test is always open work of this kind.
    if latest and work == Verdict.WELD_REPAIR:
        welds = [repair for repair in finding.repairs.all() if not repair.voided_at]
        if any(weld.follows(latest) for weld in welds):
            return [Step(_("Re-test the weld"), address("finding-measure", step="retest"), True)]
    retest = summary.closed_nothing and _FAULTS_OF_THE_TEST.issuperset(summary.closing_faults)
    test_is_due = retest or summary.spent or summary.overdue
    measure = address("finding-measure", step="measure")
    grind = address("finding-measure", step="grind")
    steps = [
        Step(_("Test again") if summary.is_repair else _("Measure again"), measure, test_is_due),
        Step(_("Record grinding"), grind, work == Verdict.GRIND and not retest),
        Step(
            _("Record a weld"), address("finding-weld"), work == Verdict.WELD_REPAIR and not retest
        ),
    ]
    if not summary.is_repair:
        steps.append(Step(_("Cannot find it"), address("finding-missing")))
    return sorted(steps, key=lambda step: not step.is_due)
