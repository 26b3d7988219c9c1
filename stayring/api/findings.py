"""Findings and their measurements. What was stated stays apart from the `result`."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Max, Q
from rest_framework import serializers

from assessments.entries import results_json, with_results
from assessments.models import Assessment
from casefile.fields import FIELDS, TableKind
from fracture.vocabulary import Verdict
from inspections.models import Finding, Inspection, Measurement
from inspections.models.findings import MEASUREMENT_FIELDS
from inspections.services import findings as services
from plants.models import Location
from stayring.api.assessments import Judged, attach_results, with_context
from stayring.api.fields import Visible, columns_of
from stayring.api.listing import ByCondition, ById, ByText, by_word, day_range, record_filters
from stayring.api.serializers import Recorded, Strict, reference
from stayring.api.shapes import word
from stayring.api.views import Changes, Creates, Values, Voids

_LABEL = FIELDS[TableKind.FINDINGS]["id"]
_MEASURED = columns_of(TableKind.FINDINGS, MEASUREMENT_FIELDS)


class NewFindingSerializer(Strict):
    location = Visible(Location)
    inspection = Visible(Inspection)
    columns = {"label": _LABEL, **_MEASURED}
    needed = ("length_mm",)


class FindingSerializer(Judged, Recorded):
    uuid = serializers.UUIDField(read_only=True)
    unit = reference("unit_id")
    location = reference("location_id")
    measurement = reference("current.measurement_id", allow_null=True, help_text="The latest.")
    assessment = reference("current.assessment_id", allow_null=True, help_text="The latest.")
    work = word(Verdict, source="open_work", read_only=True, allow_null=True)
    columns = {"label": _LABEL}
    needed = ("label",)


class Findings(Creates, Changes, Voids):
    """Flaws, each with its latest result. Post one with its first measurement."""

    queryset = with_results(Finding.objects.all())
    serializer_class = FindingSerializer
    input_class = NewFindingSerializer
    filterset_class = record_filters(
        plant=ById("unit__plant"),
        unit=ById(),
        location=ById(),
        label=ByText(),
        verdict=by_word(Verdict, "current__verdict"),
        work=by_word(Verdict, "current__work"),
        critical=ByCondition(Q(current__critical=True)),
        assessed=ByCondition(Q(current__assessment__isnull=False)),
    )

    def prepare(self, records: Sequence[Any], *, in_full: bool) -> None:
        for finding in records:
            finding.answer = None
            finding.open_work = (hasattr(finding, "current") and finding.current.work) or None
        live = [finding for finding in records if not finding.voided_at]
        for finding, result in zip(live, results_json(live, with_working=in_full), strict=True):
            finding.answer = result

    def add(self, values: Values) -> Finding:
        where = {
            key: values.pop(key) for key in ("location", "inspection", "label") if key in values
        }
        return services.record_finding(actor=self.actor, values=values, **where).finding

    def change(self, record: Finding, values: Values, **edit: Any) -> None:
        services.relabel_finding(finding=record, label=values.get("label", record.label), **edit)

    def strike(self, record: Finding, reason: str) -> None:
        services.void_finding(actor=self.actor, finding=record, reason=reason)


class MeasurementSerializer(Judged, Recorded):
    finding = Visible(Finding)
    inspection = Visible(Inspection)
    columns = _MEASURED
    needed = ("length_mm",)
    fixed = ("finding", "inspection")


class Measurements(Creates, Changes, Voids):
    """Findings as seen once. Post a new one when a crack has grown, or been ground or welded."""

    queryset = Measurement.objects.select_related("steel")
    serializer_class = MeasurementSerializer
    filterset_class = record_filters(
        plant=ById("finding__unit__plant"),
        unit=ById("finding__unit"),
        finding=ById(),
        inspection=ById(),
        **day_range("inspected"),
    )

    def prepare(self, records: Sequence[Any], *, in_full: bool) -> None:
        live = [measurement.pk for measurement in records if not measurement.voided_at]
        # A measurement that can no longer be assessed must not show its former verdict.
        blocked = with_results(
            Finding.objects.filter(current__measurement__in=live, current__assessment=None)
        )
        newest = Assessment.objects.filter(measurement__in=live).values("measurement")
        assessments: list[Any] = list(
            with_context(
                Assessment.objects.filter(pk__in=newest.annotate(last=Max("pk")).values("last"))
            )
        )
        attach_results(assessments, with_working=in_full)
        answers = {each.measurement_id: each.answer for each in assessments}
        for finding, result in zip(blocked, results_json(blocked), strict=True):
            answers[finding.current.measurement_id] = result
        for measurement in records:
            measurement.answer = answers.get(measurement.pk)

    def add(self, values: Values) -> Measurement:
        finding, inspection = values.pop("finding"), values.pop("inspection")
        return services.record_measurement(
            actor=self.actor, finding=finding, inspection=inspection, values=values
        )

    def change(self, record: Measurement, values: Values, **edit: Any) -> None:
        services.correct_measurement(measurement=record, values=values, **edit)

    def strike(self, record: Measurement, reason: str) -> None:
        services.void_measurement(actor=self.actor, measurement=record, reason=reason)
