"""Dossiers in the order that the report tells them: the worst first."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import chain

from casefile.dossier import Dossier, Entry, Unassessed
from casefile.records import Event, PhotoRecord
from fracture.schedule.plan import CauseKind, Duty
from fracture.vocabulary import DutyKind, Status


@dataclass(frozen=True, slots=True)
class Finding:
    anchor: str
    now: Entry | Unassessed
    #: Oldest first.
    earlier: tuple[Entry, ...]
    #: Its open work.
    work: Duty | None
    #: The duty to measure it again, if it has been left in place.
    left_in_place: Duty | None
    events: tuple[Event, ...]
    photos: tuple[PhotoRecord, ...]

    @property
    def measured_on(self) -> date | None:
        return self.now.flaw.inspected if isinstance(self.now, Entry) else None

    @property
    def working_anchor(self) -> str:
        return f"{self.anchor}working"

    @property
    def critical(self) -> bool:
        return isinstance(self.now, Entry) and bool(self.now.result.critical)


@dataclass(frozen=True, slots=True)
class UnitPart:
    anchor: str
    dossier: Dossier
    findings: tuple[Finding, ...]
    #: Open work on findings that the dossier does not hold.
    other_work: tuple[Duty, ...]

    @property
    def current_findings(self) -> tuple[Finding, ...]:
        """None if they stand as an earlier inspection left them: the plan then speaks alone."""
        return () if self.dossier.later_inspection else self.findings


def unit_parts(dossiers: Sequence[Dossier]) -> list[UnitPart]:
    ordered = sorted(dossiers, key=_unit_urgency)
    return [_unit_part(f"unit{index}", dossier) for index, dossier in enumerate(ordered)]


def _unit_part(anchor: str, dossier: Dossier) -> UnitPart:
    """In a file, one id can name findings at several locations, so an id has lists."""
    earlier = defaultdict(list)
    for entry in sorted(dossier.entries, key=lambda entry: entry.flaw.inspected):
        if not entry.latest:
            earlier[entry.id].append(entry)
    work = defaultdict(list)
    for duty in sorted(dossier.plan.duties, key=_strictness):
        if duty.kind is DutyKind.WORK:
            work[duty.finding].append(duty)
    left = {duty.finding: duty for duty in dossier.plan.duties if duty.kind is DutyKind.CRACK}
    events, photos = defaultdict(list), defaultdict(list)
    for event in dossier.events:
        events[event.finding].append(event)
    for photo in dossier.photos:
        photos[photo.finding].append(photo)
    up_to_date = dossier.later_inspection is None
    current: list[Entry | Unassessed] = [entry for entry in dossier.entries if entry.latest]
    current = sorted([*current, *dossier.unassessed], key=_finding_urgency)
    namesakes = Counter(now.id for now in current)

    findings = tuple(
        Finding(
            f"{anchor}finding{index}",
            now,
            tuple(
                e for e in earlier[now.id] if namesakes[now.id] == 1 or e.location == now.location
            ),
            work[now.id].pop() if up_to_date and work[now.id] else None,
            left.get(now.id) if up_to_date else None,
            tuple(events[now.id]),
            tuple(photos[now.id]),
        )
        for index, now in enumerate(current)
    )
    other_work = sorted(chain(*work.values()), key=_strictness, reverse=True)
    return UnitPart(anchor, dossier, findings, tuple(other_work))


def _strictness(duty: Duty) -> int:
    return duty.work.strictness if duty.work else 0


def _finding_urgency(now: Entry | Unassessed) -> tuple[int, int, float]:
    """Critical, then unknown, then by verdict and by the life that is left."""
    if isinstance(now, Unassessed):
        return 1, 0, 0
    result = now.result
    life = math.inf if result.remaining_cycles is None else result.remaining_cycles
    return 0 if result.critical else 2 if now.stale else 3, -result.verdict.strictness, life


def _unit_urgency(dossier: Dossier) -> tuple[int, ...]:
    plan = dossier.plan
    return (
        -list(Status).index(plan.status),
        -sum(cause.kind is CauseKind.CRITICAL for cause in plan.causes),
        -max(map(_strictness, plan.duties)),
        plan.next_inspection.due.toordinal(),
    )
