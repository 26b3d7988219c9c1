"""Inspections and bolt work."""

from typing import Any

from django.db.models import Q
from rest_framework import serializers

from casefile.fields import FIELDS, TableKind
from fracture.vocabulary import DutyKind
from inspections.models import Inspection
from inspections.models.inspections import RECURRING_DUTIES
from inspections.services.inspections import create_inspection, update_inspection, void_inspection
from plants.models import Unit
from stayring.api.fields import Visible, columns_of, day
from stayring.api.listing import ByCondition, ById, ByText, by_word, day_range, record_filters
from stayring.api.serializers import Recorded
from stayring.api.views import Changes, Creates, Values, Voids


class InspectionSerializer(Recorded):
    unit = Visible(Unit)
    completed = serializers.BooleanField(
        default=False, help_text="Only a completed inspection restarts the interval."
    )
    columns = {
        "duty": FIELDS[TableKind.INSPECTIONS]["duty"],
        "number": FIELDS[TableKind.INSPECTIONS]["inspection"],
        "started": day("started", "First day"),
        "ended": day("ended", "Last day", when_empty="the first"),
        **columns_of(TableKind.FINDINGS, ("inspector", "remarks")),
    }
    needed = ("started",)
    fixed = ("unit", "duty")


class Inspections(Creates, Changes, Voids):
    """NDT or bolt work on one unit, the latest first."""

    queryset = Inspection.objects.all()
    serializer_class = InspectionSerializer
    filterset_class = record_filters(
        plant=ById("unit__plant"),
        unit=ById(),
        duty=by_word(RECURRING_DUTIES),
        number=ByText(),
        completed=ByCondition(Q(completed=True)),
        **day_range("ended"),
    )

    def add(self, values: Values) -> Inspection:
        unit, duty = values.pop("unit"), values.pop("duty", DutyKind.NDT)
        return create_inspection(actor=self.actor, unit=unit, duty=duty, values=values)

    def change(self, record: Inspection, values: Values, **edit: Any) -> None:
        update_inspection(inspection=record, values=values, **edit)

    def strike(self, record: Inspection, reason: str) -> None:
        void_inspection(actor=self.actor, inspection=record, reason=reason)
