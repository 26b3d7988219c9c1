"""The audit events that make up a record's history."""

from collections.abc import Iterable
from typing import Any

from django.db.models import Model, Q, QuerySet

from accounts.models import Actor, AuditEvent
from inspections.models import Finding
from plants.models import Plant, Unit
from reports.audit.visibility import bearing_on, events_at_plants_of, events_visible_to


def events_of(reader: Actor, record: Model) -> QuerySet[AuditEvent]:
    """The events of a record that the reader may see, with those of the records beneath it."""
    within_a_plant = hasattr(record, "plant_path") and not isinstance(record, Plant)
    visible_to = events_at_plants_of if within_a_plant else events_visible_to
    return visible_to(reader).filter(_concerning(record))


def unit_names(events: Iterable[AuditEvent]) -> dict[int | None, str]:
    units = Unit.objects.filter(pk__in={event.unit_id for event in events})
    return dict(units.values_list("pk", "name"))


def _concerning(record: Any) -> Q:
    match record:
        case Plant():
            return bearing_on(record.pk)
        case Unit():
            return Q(unit_id=record.pk)
        case Finding():
            return Q(finding_id=record.pk)
    concerning = Q(subject_type=record._meta.model_name, subject_id=record.pk)
    if hasattr(record, "plant_path"):
        # Add the records that point straight at this one, such as an inspection's measurements.
        for link in record._meta.related_objects:
            rows = link.related_model._base_manager.filter(**{link.field.name: record})
            kind = link.related_model._meta.model_name
            concerning |= Q(subject_type=kind, subject_id__in=rows.values("pk"))
    return concerning
