"""Where a finding stands today, which its verdict alone does not tell."""

from dataclasses import dataclass
from datetime import date

from assessments.models import Current
from fracture.schedule.duties import open_work
from fracture.vocabulary import Verdict
from inspections.models import Finding


@dataclass(frozen=True, slots=True, kw_only=True)
class Standing:
    finding: Finding
    #: None until it is first assessed, and once it is voided.
    current: Current | None
    stale: bool
    work: Verdict | None = None
    left_in_place: bool = False


def standing_of(finding: Finding, today: date) -> Standing:
    current: Current | None = getattr(finding, "current", None)
    stale = finding.location.is_stale
    if current is None or finding.voided_at:
        return Standing(finding=finding, current=None, stale=stale and not finding.voided_at)
    work = open_work(current.as_state(finding.label), today)
    left = work is None and current.leave_starts is not None
    return Standing(finding=finding, current=current, stale=stale, work=work, left_in_place=left)
