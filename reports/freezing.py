"""Takes a report's data from the register, and says when the register has moved on."""

from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from datetime import date
from typing import Any

from django.conf import settings
from django.db import models
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from assessments.assessing import assess_stale
from casefile.codec import from_plain, to_plain
from casefile.dossier import Dossier
from fracture.schedule.plan import CauseKind
from inspections.models import Inspection
from plants.models import Location, Unit
from reports.comparing import differences
from reports.dossiers import fleet_dossiers, unit_dossier
from reports.models import Report

_NAMED = 5


def units_of(organisation_id: int, unit: Unit | None) -> models.QuerySet[Unit]:
    """The live units that a report covers: the given one, or else the owner's whole fleet."""
    units = Unit.objects.live().filter(plant__organisation=organisation_id, plant__voided_at=None)
    return units.filter(pk=unit.pk) if unit else units


def freeze(
    organisation_id: int,
    unit: Unit | None,
    inspection: Inspection | None,
    as_of: date,
    *,
    revision: bool = False,
) -> list[Dossier]:
    """Assess what is stale and read the dossiers. The caller's lock makes them of one moment."""
    assess_stale(Location.objects.filter(unit__in=units_of(organisation_id, unit)))
    return _read(organisation_id, unit, inspection, as_of, revision=revision)


def as_stored(dossiers: Sequence[Dossier], *, fleet: bool) -> dict[str, Any]:
    plain = [to_plain(each) for each in dossiers]
    return {"units": plain} if fleet else plain[0]


def obstacles(report: Report) -> list[str]:
    """Say why a draft no longer matches the register, and so cannot be approved or issued."""
    unit = Unit.objects.get(pk=report.unit_id) if report.unit_id else None
    inspection = Inspection.objects.get(pk=report.inspection_id) if report.inspection_id else None
    if voided := next((each for each in (unit, inspection) if each and each.voided_at), None):
        return [_("%(name)s has been voided.") % {"name": voided}]
    today = timezone.localdate()
    now = _read(report.organisation_id, unit, inspection, today, revision=report.revision > 0)
    if stale := list(dict.fromkeys(_stale([*report.dossiers, *now]))):
        return [_("These findings have stale results: %s.") % ", ".join(stale[:_NAMED])]
    if list(map(_substance, now)) == list(map(_substance, report.dossiers)):
        return []
    changed = differences(report, now)[:_NAMED]
    return [_("The register has changed since this draft was made."), *map(str, changed)]


def _read(
    organisation_id: int,
    unit: Unit | None,
    inspection: Inspection | None,
    as_of: date,
    *,
    revision: bool,
) -> list[Dossier]:
    # A dossier holds a few phrases, which must not depend on who is asking.
    with translation.override(settings.LANGUAGE_CODE):
        if unit:
            return [unit_dossier(unit, inspection, as_of, with_follow_ups=revision)]
        return fleet_dossiers(units_of(organisation_id, None), as_of)


def _stale(dossiers: Sequence[Dossier]) -> Iterator[str]:
    for dossier in dossiers:
        names = [entry.id for entry in dossier.entries if entry.stale]
        names += [
            each.finding or "" for each in dossier.plan.causes if each.kind is CauseKind.STALE
        ]
        yield from (f"{dossier.unit} {name}".strip() for name in names)


def _substance(dossier: Dossier) -> list[object]:
    """A dossier without what changes by the day. A duty that falls overdue is a cause, so stays."""
    stored = from_plain(to_plain(dossier), Dossier)
    stored = replace(stored, entries=tuple(replace(each, age=None) for each in stored.entries))
    # A later risk run changes no fact, so it does not hold a draft up.
    aside = ("plan", "risk")
    kept = [getattr(stored, field.name) for field in fields(Dossier) if field.name not in aside]
    return [*kept, stored.plan.status, stored.plan.causes]
