"""Takes a file's old findings as closed history. The caller holds the organisation's lock."""

from collections.abc import Iterator
from datetime import date

from django.core.exceptions import PermissionDenied
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import audit
from accounts.models import Actor
from accounts.models.people import signature
from accounts.roles import Right
from assessments.assessing import BATCH, assess_locations
from assessments.models import CurrentResult, Decision
from assessments.selectors.decisions import OLD_RECORD
from core.bulk import insert
from core.errors import refusal
from fracture.schedule import DecisionKind
from imports.tables.draft import Draft
from imports.tables.register import Register, full_name
from imports.tables.skipped_rows import Skipped
from inspections.models import Finding, Missing, Repair
from plants.models import Location
from plants.staleness import mark_stale


def check_history_date(before: date) -> None:
    latest = timezone.localdate() - OLD_RECORD
    if before > latest:
        raise refusal(
            _("A finding from the last year may be today's work, and cannot be history."),
            _("Give %s or an earlier day.") % latest,
            column="--history-before",
            value=str(before),
        )


def findings_named(draft: Draft, register: Register) -> Iterator[tuple[tuple[str, ...], int, int]]:
    """Yield each stored finding that the rows name: its names, its id and its location's id."""
    named = {tuple(row.values[n] for n in ("plant", "unit", "id")) for row in draft.table.records}
    findings = Finding.objects.live().filter(unit__plant__organisation=register.organisation)
    columns = ("unit__plant__name", "unit__name", "label", "pk", "location")
    for row in findings.visible_to(register.actor).values_list(*columns).iterator():
        if row[:3] in named:
            yield row[:3], row[3], row[4]


def close_history(
    draft: Draft, register: Register, skipped: Skipped, before: date, reason: str
) -> tuple[list[int], int]:
    """Close the findings last seen before the day. Return the decisions' ids and the count closed.

    The locations are assessed here, not in a worker, because a decision needs a result.
    """
    old = {
        tuple(row.values[name] for name in ("plant", "unit", "id"))
        for row in draft.table.records
        if row.values["inspected"] < before
    }
    at_location: dict[int, list[int]] = {}
    for names, pk, location_id in findings_named(draft, register):
        if names in old:
            at_location.setdefault(location_id, []).append(pk)
    origin = _("Last seen before %(day)s, and taken as history on importing %(file)s")
    origin %= {"day": before, "file": draft.table.name}
    reason = f"{reason} ({origin})" if reason else origin
    ids, taken, closed = sorted(at_location), [], 0
    for start in range(0, len(ids), BATCH):
        batch = ids[start : start + BATCH]
        # Taking the lock waits for any worker that is storing results for these locations.
        list(Location.objects.filter(pk__in=batch).select_for_update(no_key=True).values("pk"))
        assess_locations(batch)
        named = {pk for location_id in batch for pk in at_location[location_id]}
        closing = [
            current
            for current in _undecided(batch, before)
            if current.pk in named and _may_close(current, draft, register, skipped)
        ]
        taken += _close(closing, register.actor, reason)
        assess_locations(batch)
        closed += _count_closed(closing, draft)
    return taken, closed


def _count_closed(decided: list[CurrentResult], draft: Draft) -> int:
    """Count the findings that the decisions really closed, and give notice of the others.

    Only the new assessment shows whether a decision holds. One that does not may hold later.
    """
    now = CurrentResult.objects.in_bulk([each.pk for each in decided])
    for each in decided:
        name = f"{full_name(each.finding.unit)} / {each.finding.label}"
        if now[each.pk].work:
            message = _(
                "Old but still open, since they are critical if the steel is brittle: %(names)s. "
                "An engineer can close each with evidence, and a later complete inspection closes "
                "a surface crack in an NDT zone."
            )
            draft.notice(message, name, in_full=True)
        elif now[each.pk].sized_on:
            message = _("Taken as history, but still in the metal and ageing: %(names)s.")
            draft.notice(message, name)
    return sum(not each.work for each in now.values())


def _undecided(location_ids: list[int], before: date) -> QuerySet[CurrentResult]:
    """The old findings to close. A decision on the latest measurement, even withdrawn, stands."""
    decided = Decision.objects.filter(assessment__measurement=OuterRef("measurement"))
    repairs, missing = (m.objects.live().filter(finding=OuterRef("pk")) for m in (Repair, Missing))
    currents = CurrentResult.objects.filter(
        CurrentResult.BEARS_ON_PLAN,
        finding__location__in=location_ids,
        measurement__inspected__lt=before,
    )
    currents = currents.exclude(work="", problem="", sized_on=None)
    currents = currents.filter(~Exists(decided) | Q(critical=True) | ~Q(problem=""))
    currents = currents.select_related("finding__unit__plant", "finding__location").order_by("pk")
    return currents.annotate(followed_up=Exists(repairs) | Exists(missing))


def _may_close(current: CurrentResult, draft: Draft, register: Register, skipped: Skipped) -> bool:
    finding, unit = current.finding, current.finding.unit
    if not register.may(Right.DECIDE, unit.plant):
        raise PermissionDenied(_("Only an engineer may take findings as history."))
    if current.critical:
        message = _("Old but critical, and never closed as history: %(names)s.")
    elif current.problem or finding.location.is_stale:
        message = _(
            "Old, but not closed as history, since what cannot be assessed could be critical: "
            "%(names)s. Complete them, and import again with --history-before."
        )
    elif skipped.may_be_of_finding(unit.plant.name, unit.name, finding.label):
        message = _("Not closed as history, since a skipped row may be a later one: %(names)s.")
    elif getattr(current, "followed_up", False):
        message = _("Not closed as history, since a weld or a search is on record: %(names)s.")
    else:
        return True
    draft.notice(message, f"{full_name(unit)} / {finding.label}", in_full=current.critical)
    return False


def _close(currents: list[CurrentResult], actor: Actor, reason: str) -> list[int]:
    kind = DecisionKind.HISTORY
    decisions = [
        Decision(
            finding=current.finding,
            assessment_id=current.assessment_id,
            kind=kind.value,
            reason=reason,
            **signature(actor),
        )
        for current in currents
    ]
    insert(decisions)
    changes = {"kind": (None, kind)}
    audit.append(audit.event(actor, "taken", d, d.place, changes, reason) for d in decisions)
    mark_stale(Location.objects.filter(pk__in={each.finding.location_id for each in currents}))
    return [decision.pk for decision in decisions]
