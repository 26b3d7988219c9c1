"""Duties, each with the key that other systems know it by."""

import base64
import hashlib
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, date
from enum import IntEnum

from django.db.models import QuerySet

from assessments.planning.plans import plans
from fracture.schedule import CauseKind, Duty, FindingStatus, clock_of, finding_status
from fracture.schedule.facts import FindingState
from fracture.vocabulary import DutyKind
from inspections.models import Finding, Measurement
from inspections.selectors import restarting_inspections
from plants.models import Unit

#: A unit's id, a kind of duty, and a finding's label or "".
Which = tuple[int, str, str]
_UNITS_AT_ONCE = 500


class Priority(IntEnum):
    CRITICAL = 1
    HOLDS_THE_UNIT = 2
    OVERDUE = 3
    PLANNED = 4


@dataclass(frozen=True, slots=True)
class Job:
    key: str
    unit: Unit
    duty: Duty
    finding_id: int | None = None
    state: FindingState | None = None
    status: FindingStatus | None = None

    @property
    def critical(self) -> bool:
        return self.state is not None and self.state.critical

    @property
    def stale(self) -> bool:
        return self.state is not None and self.state.stale

    @property
    def spent(self) -> CauseKind | None:
        """The crack's allowance or life, so that the job cannot wait for its date."""
        cause = self.status.cause if self.status else None
        return cause if cause in (CauseKind.ALLOWANCE_SPENT, CauseKind.LIFE_SPENT) else None

    @property
    def priority(self) -> Priority:
        if self.critical:
            return Priority.CRITICAL
        if self.duty.is_open_work or (self.spent and self.duty.kind is DutyKind.CRACK):
            return Priority.HOLDS_THE_UNIT
        return Priority.OVERDUE if self.duty.overdue else Priority.PLANNED


def jobs_of(
    units: QuerySet[Unit],
    as_of: date,
    only: Collection[Which] | None = None,
    *,
    due_by: date | None = None,
) -> list[Job]:
    """The live units' duties, earliest first."""
    ids = list(units.filter(voided_at=None).order_by("pk").values_list("pk", flat=True))
    if only is not None:
        ids = sorted({which[0] for which in only}.intersection(ids))
    jobs = (
        job
        for start in range(0, len(ids), _UNITS_AT_ONCE)
        for job in _jobs(ids[start : start + _UNITS_AT_ONCE], as_of)
        if job.duty.due <= (due_by or date.max)
        if only is None or (job.unit.pk, job.duty.kind.value, job.duty.finding or "") in only
    )
    return sorted(jobs, key=lambda job: (job.duty.due, job.priority))


def job_key(unit: Unit, kind: DutyKind, finding_id: int | None, origin: int | str) -> str:
    """Other systems store this, so it must never be worked out in another way.

    `origin` is the record that the duty runs from: unlike its date, that survives a correction.
    The unit's time of creation keeps apart the keys of different stores.
    """
    created = f"{unit.created_at.astimezone(UTC):%Y%m%d%H%M%S%f}"
    digest = hashlib.sha256(f"{unit.pk}/{created}/{kind}/{finding_id or ''}/{origin}".encode())
    return "SR" + base64.b32encode(digest.digest()).decode()[:14]


def _jobs(unit_ids: Sequence[int], as_of: date) -> Iterator[Job]:
    planned = plans(Unit.objects.filter(pk__in=unit_ids).order_by("pk"), as_of)
    inspections = _inspections(unit_ids)
    findings, measurements = _findings(unit_ids)
    last_measured = dict(sorted(measurements))
    for each in planned:
        unit, states = each.unit, {state.id: state for state in each.facts.findings}
        clock = clock_of(each.facts, as_of)
        for duty in each.plan.duties:
            if duty.finding is None:
                origin = inspections.get((unit.pk, duty.kind.value, duty.since), "first")
                yield Job(job_key(unit, duty.kind, None, origin), unit, duty)
            elif pk := findings.get((unit.pk, duty.finding)):
                state = states[duty.finding]
                # An allowance runs from a decision on the latest measurement, whichever sized it.
                allowed = duty.kind is DutyKind.CRACK and state.leave_starts is not None
                day = last_measured.get(pk) if allowed else duty.since
                # A review that opens because a crack was not found runs from no measurement.
                origin = measurements.get((pk, day), str(day)) if day else str(day)
                key = job_key(unit, duty.kind, pk, origin)
                yield Job(key, unit, duty, pk, state, finding_status(state, clock))


def _inspections(unit_ids: Sequence[int]) -> dict[tuple[int, str, date | None], int]:
    """The first that restarted the interval, for each unit, duty and day."""
    done = restarting_inspections().filter(unit__in=unit_ids).order_by("-pk")
    rows = done.values_list("unit", "duty", "ended", "pk")
    return {(unit, duty, day): pk for unit, duty, day, pk in rows}


def _findings(
    unit_ids: Sequence[int],
) -> tuple[dict[tuple[int, str], int], dict[tuple[int, date], int]]:
    """Findings by unit and label, and the first measurement of each finding and day."""
    measured = Measurement.objects.live().filter(
        finding__unit__in=unit_ids, finding__voided_at=None
    )
    findings = Finding.objects.live().filter(unit__in=unit_ids).values_list("unit", "label", "pk")
    rows = measured.order_by("-sequence").values_list("finding", "inspected", "pk")
    return (
        {(unit, label): pk for unit, label, pk in findings},
        {(finding, day): pk for finding, day, pk in rows},
    )
