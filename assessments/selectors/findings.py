"""Where a finding stands today, which its verdict alone does not tell. For pages and the API."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date

from assessments.clocks import clocks
from assessments.entries import is_stale, status_of
from assessments.models import Assessment, Current
from fracture.closing import closing_faults
from fracture.schedule import CauseKind, Clock, FindingStatus
from fracture.vocabulary import CLEAN_STATES, Note
from inspections.models import Finding

SPENT = frozenset({CauseKind.ALLOWANCE_SPENT, CauseKind.LIFE_SPENT})


@dataclass(frozen=True, slots=True, kw_only=True)
class FindingSummary:
    """Everything here follows from `status`, which is the schedule's own."""

    finding: Finding
    clock: Clock
    #: None until it is first assessed, and once it is voided.
    current: Current | None
    stale: bool
    status: FindingStatus
    #: The last assessment of the crack that is in the metal, even if a repair has followed it.
    crack: Assessment | None = None

    @property
    def assessment(self) -> Assessment | None:
        return self.current.assessment if self.current else None

    @property
    def critical(self) -> bool:
        return self.status.cause is CauseKind.CRITICAL

    @property
    def critical_if_brittle(self) -> bool:
        notes = self.crack.result.notes if self.crack else ()
        return Note.CRITICAL_IF_BRITTLE in notes and not self.critical

    @property
    def spent(self) -> bool:
        """Starts alone have made it hold its unit."""
        return self.status.cause in SPENT

    @property
    def overdue(self) -> bool:
        return self.status.cause is CauseKind.OVERDUE

    @property
    def put_off_until(self) -> date | None:
        """The last day of a decision that has only put its work off."""
        return self.current.closed_until if self.current and not self.status.work else None

    @property
    def is_repair(self) -> bool:
        """Its latest record is of a cavity or a weld."""
        return self.current is not None and self.current.measurement.state in CLEAN_STATES

    @property
    def crack_remains(self) -> bool:
        """The crack is in the metal although a repair is its latest record."""
        return self.is_repair and self.status.age is not None

    @property
    def closing_faults(self) -> list[Note]:
        """What the method has against the latest repair, even if an engineer has let it pass."""
        return closing_faults(self.assessment.flaw) if self.is_repair and self.assessment else []

    @property
    def closed_nothing(self) -> bool:
        """Its latest record is a repair that does not count as a clean test."""
        unfinished = self.status.age or self.status.work or self.put_off_until
        return bool(unfinished and self.closing_faults)

    @property
    def crack_is_gone(self) -> bool:
        """A decision has ended a crack that was never repaired."""
        seen = self.assessment.result.sized_on if self.assessment else None
        return seen is not None and self.status.age is None


def summaries_of(findings: Iterable[Finding], today: date | None = None) -> list[FindingSummary]:
    """Pass the findings through `with_results`."""
    findings = list(findings)
    by_unit = clocks({finding.unit_id for finding in findings}, today)
    found = [_summary(finding, by_unit[finding.unit_id]) for finding in findings]
    cracks = _cracks_behind_repairs([each.finding.pk for each in found if each.crack_remains])
    return [
        replace(each, crack=cracks.get(each.finding.pk)) if each.crack_remains else each
        for each in found
    ]


def summaries_by_id(ids: Sequence[int], today: date | None = None) -> list[FindingSummary]:
    """In the order given, with no more joined than a list shows."""
    joined = ("unit__plant", "location", "current__measurement", "current__assessment")
    rows = Finding.objects.select_related(*joined).defer("current__assessment__origins")
    found = rows.in_bulk(ids)
    return summaries_of((found[pk] for pk in ids), today)


def summary_of(finding: Finding, today: date | None = None) -> FindingSummary:
    return summaries_of([finding], today)[0]


def _summary(finding: Finding, clock: Clock) -> FindingSummary:
    current = None if finding.voided_at else getattr(finding, "current", None)
    status = status_of(finding, clock)
    return FindingSummary(
        finding=finding,
        clock=clock,
        current=current,
        stale=is_stale(finding),
        status=status,
        crack=current.assessment if current and status.age else None,
    )


def _cracks_behind_repairs(finding_ids: list[int]) -> dict[int, Assessment]:
    rows = (
        Assessment.objects.filter(measurement__finding__in=finding_ids, measurement__voided_at=None)
        .exclude(measurement__state__in=sorted(CLEAN_STATES))
        .select_related("measurement")
        .order_by("measurement__inspected", "measurement__sequence", "pk")
    )
    return {each.measurement.finding_id: each for each in rows}
