"""The steps that an inspector can take next on a finding."""

from typing import NamedTuple

from django import template
from django.urls import reverse
from django.utils.translation import gettext as _

from fracture.vocabulary import State, Verdict
from inspections.models import Finding, Inspection

register = template.Library()


class Step(NamedTuple):
    text: str
    address: str
    is_due: bool = False


@register.simple_tag
def next_steps(finding: Finding, inspection: Inspection | str | None = None) -> list[Step]:
    """For a list, select `current__measurement` and prefetch `repairs`: it then asks no more."""
    at = {"inspection": inspection.pk} if isinstance(inspection, Inspection) else {}

    def address(name: str, **query: str) -> str:
        return reverse(name, args=[finding.pk], query={**at, **query})

    current = getattr(finding, "current", None)
    latest, work = (current.measurement, current.work) if current else (None, "")
    # A weld without its re-test is always open work of this kind.
    if latest and work == Verdict.WELD_REPAIR:
        welds = [repair for repair in finding.repairs.all() if not repair.voided_at]
        if any(weld.follows(latest) for weld in welds):
            return [Step(_("Re-test the weld"), address("finding-measure", step="retest"), True)]
    is_clean = latest and latest.state in (State.GROUND, State.WELDED)
    measure = address("finding-measure", step="measure")
    grind = address("finding-measure", step="grind")
    steps = [
        Step(_("Test again") if is_clean else _("Measure again"), measure),
        Step(_("Record grinding"), grind, work == Verdict.GRIND),
        Step(_("Record a weld"), address("finding-weld"), work == Verdict.WELD_REPAIR),
    ]
    if not is_clean:
        steps.append(Step(_("Cannot find it"), address("finding-missing")))
    return sorted(steps, key=lambda step: not step.is_due)
