"""The units as they stood at the end of a day, from what the store knew by then."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from enum import StrEnum
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.errors import refusal
from assessments.knowledge import first_known, latest, record_changes
from assessments.models.knowledge import Knowledge
from assessments.standings import WORST_FIRST
from fracture.schedule import CauseKind, plan_unit
from fracture.schedule.lapses import Lapse, open_lapses, starts_in
from fracture.vocabulary import DutyKind, Status
from plants.models import Unit

FIRST_YEAR = 1900


class Concern(StrEnum):
    OVERDUE = "overdue"
    NEVER_INSPECTED = "never_inspected"
    RUN_WHILE_OVERDUE = "run_while_overdue"
    LEFT_IN_PLACE = "left_in_place"
    COUNTER_CANNOT_TELL = "counter_cannot_tell"
    NOT_KNOWN = "not_known"


@dataclass(frozen=True, slots=True, kw_only=True)
class Position:
    unit: Unit
    known_since: date | None
    concerns: frozenset[Concern]
    #: None if the store knew nothing of the unit yet.
    status: Status | None = None
    held_from: datetime | None = None
    made_up: bool = False
    stale: bool = False
    last_inspected: date | None = None
    #: Each with the starts counted in it, or None if no counter can tell.
    lapses: tuple[tuple[Lapse, int | None], ...] = ()
    left_in_place: tuple[str, ...] = ()


def portfolio(units: models.QuerySet[Unit], as_of: date) -> list[Position]:
    """Worst first. `units` should include voided ones, which may have been live then."""
    if as_of > timezone.localdate() or as_of.year < FIRST_YEAR:
        problem = _("The day must lie between 1900 and today.")
        raise refusal(problem, column="as_of", value=as_of)
    record_changes(set(units.values_list("pk", flat=True)))
    midnight = timezone.make_aware(datetime.combine(as_of + timedelta(days=1), time.min))
    rows, since = latest(units, midnight), first_known(units)
    named = units.select_related("plant__organisation").order_by("plant__name", "name", "pk")
    found = []
    for unit in named:
        if (row := rows.get(unit.pk)) and not row.known.voided:
            found.append(_position(unit, row, since[unit.pk], as_of))
        elif row is None:
            unknown = frozenset({Concern.NOT_KNOWN})
            found.append(Position(unit=unit, known_since=since.get(unit.pk), concerns=unknown))
    order = [*WORST_FIRST, None]
    return sorted(found, key=lambda each: (order.index(each.status), -len(each.concerns)))


def totals(positions: Iterable[Position]) -> dict[Concern, int]:
    held = [concern for each in positions for concern in each.concerns]
    return {concern: held.count(concern) for concern in Concern}


def position_json(position: Position) -> dict[str, Any]:
    unit, known = position.unit, position.status is not None
    return {
        "unit_id": unit.pk,
        "organisation": unit.plant.organisation.name,
        "plant": unit.plant.name,
        "unit": unit.name,
        "designation": unit.designation,
        "known": known,
        "known_since": position.known_since,
        "held_from": position.held_from,
        "made_up": position.made_up,
        "status": position.status,
        "stale": position.stale,
        "concerns": [concern.value for concern in Concern if concern in position.concerns],
        "last_inspected": position.last_inspected,
        "left_in_place": list(position.left_in_place),
        "lapses": [
            {"duty": x.duty, "finding": x.finding, "due": x.due, "done": x.done, "starts": starts}
            for x, starts in position.lapses
        ],
    }


def _position(unit: Unit, row: Knowledge, known_since: date, as_of: date) -> Position:
    facts = row.known.facts
    plan = plan_unit(facts, as_of)
    lapses = tuple(
        (lapse, starts_in(lapse, facts.counts, as_of))
        for lapse in (*open_lapses(plan), *row.known.lapses)
    )
    kinds = {cause.kind for cause in plan.causes}
    applies = {
        Concern.OVERDUE: CauseKind.OVERDUE in kinds,
        Concern.NEVER_INSPECTED: DutyKind.NDT not in facts.last_done,
        Concern.RUN_WHILE_OVERDUE: any(starts for _lapse, starts in lapses),
        Concern.LEFT_IN_PLACE: CauseKind.LEFT_IN_PLACE in kinds,
        Concern.COUNTER_CANNOT_TELL: any(starts is None for _lapse, starts in lapses),
    }
    return Position(
        unit=unit,
        known_since=known_since,
        concerns=frozenset(concern for concern, holds in applies.items() if holds),
        status=plan.status,
        held_from=row.held_from,
        made_up=row.made_up,
        stale=CauseKind.STALE in kinds,
        last_inspected=facts.last_done.get(DutyKind.NDT),
        lapses=lapses,
        left_in_place=tuple(
            cause.finding or "" for cause in plan.causes if cause.kind is CauseKind.LEFT_IN_PLACE
        ),
    )
