"""Inspections and bolt work."""

from collections.abc import Iterator
from datetime import timedelta

from django.utils.translation import gettext as _

from accounts.errors import refusal
from accounts.models import Actor
from accounts.roles import Right
from accounts.writing import Values, assign, reload, save_changes, save_new, save_void
from fracture.vocabulary import DutyKind
from inspections.models import Inspection
from plants.access import writing_at
from plants.dates import future_faults
from plants.models import Unit
from tabular.faults import Fault

INSPECTION_FIELDS = ("number", "started", "ended", "completed", "inspector", "remarks")
#: The interval restarts from the last day, so what was seen on the first must not be much older.
LONGEST_INSPECTION = timedelta(days=366)


def right_for(duty: str) -> Right:
    return Right.INSPECT if duty == DutyKind.NDT else Right.PLAN


def create_inspection(
    *, actor: Actor, unit: Unit, values: Values, duty: str = DutyKind.NDT
) -> Inspection:
    with writing_at(actor, right_for(duty), unit.place):
        reload(unit)
        inspection = Inspection(unit=unit, duty=duty)
        assign(inspection, values, INSPECTION_FIELDS)
        inspection.ended = inspection.ended or inspection.started
        save_new(inspection, actor=actor, faults=list(inspection_faults(inspection)))
    return inspection


def update_inspection(
    *,
    actor: Actor,
    inspection: Inspection,
    values: Values,
    version: int | None = None,
    reason: str = "",
) -> Inspection:
    with writing_at(actor, right_for(inspection.duty), inspection.place):
        reload(inspection, version)
        changes = assign(inspection, values, INSPECTION_FIELDS)
        faults = list(inspection_faults(inspection)) or list(_stranded_measurements(inspection))
        save_changes(inspection, changes, actor=actor, reason=reason, faults=faults)
    return inspection


def void_inspection(*, actor: Actor, inspection: Inspection, reason: str) -> None:
    with writing_at(actor, right_for(inspection.duty), inspection.place):
        reload(inspection)
        if inspection.measurements.live().exists():
            raise refusal(_("The inspection has measurements."), _("Void them first."))
        save_void(inspection, actor=actor, reason=reason)


def inspection_faults(inspection: Inspection) -> Iterator[Fault]:
    yield from future_faults("ended", inspection.ended)
    days = (inspection.started, inspection.ended)
    if all(days) and inspection.ended - inspection.started > LONGEST_INSPECTION:
        yield Fault(
            problem=_("The inspection would last more than a year."),
            remedy=_("Check the dates, or record two inspections with different numbers."),
            column="ended",
            value=str(inspection.ended),
        )


def _stranded_measurements(inspection: Inspection) -> Iterator[Fault]:
    if not (inspection.started and inspection.ended):
        return
    days = (inspection.started, inspection.ended)
    for measurement in inspection.measurements.live().exclude(inspected__range=days):
        yield Fault(
            problem=_("A measurement would lie outside the inspection's days."),
            remedy=_("Correct its date first."),
            value=str(measurement),
        )
