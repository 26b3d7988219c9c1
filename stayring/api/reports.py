"""Units' reports."""

from django.http import FileResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field, extend_schema_view
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.reverse import reverse

from accounts.errors import ConflictError
from plants.models import Unit
from reports.models import Report
from reports.services import request_report
from stayring.api.fields import Visible
from stayring.api.listing import ById, filters
from stayring.api.parsing import AlwaysJSON
from stayring.api.serializers import Strict, reference
from stayring.api.shapes import word
from stayring.api.views import Creates, Values


class ReportSerializer(Strict):
    id = serializers.IntegerField(read_only=True)
    created_at = serializers.DateTimeField(read_only=True)
    actor_name = serializers.CharField(read_only=True)
    unit = Visible(Unit)
    inspection = reference("inspection_id", allow_null=True)
    state = serializers.SerializerMethodField()
    pdf = serializers.SerializerMethodField(help_text="Where to download it, once it is ready.")

    @extend_schema_field(word(("queued", "ready", "failed")))
    def get_state(self, report: Report) -> str:
        if report.file_id:
            return "ready"
        return "failed" if report.failure else "queued"

    def get_pdf(self, report: Report) -> str | None:
        if not report.file_id:
            return None
        return reverse("api:reports-pdf", [report.pk], request=self.context["request"])


@extend_schema_view(create=extend_schema(responses={202: ReportSerializer}))
class Reports(Creates):
    """A report is frozen when it is posted, and rendered in the background."""

    queryset = Report.objects.defer("dossier")
    serializer_class = ReportSerializer
    filterset_class = filters(plant=ById("unit__plant"), unit=ById(), inspection=ById())
    created_status = status.HTTP_202_ACCEPTED

    def add(self, values: Values) -> Report:
        return request_report(actor=self.actor, **values)

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=AlwaysJSON)
    def pdf(self, request: Request, pk: str) -> FileResponse:
        """Download the report. 409 unless it is ready."""
        report = self.get_object()
        if report.failure:
            raise ConflictError(_("The report could not be rendered. Ask for a new one."))
        if report.file is None:
            raise ConflictError(_("The report is not ready yet."))
        return FileResponse(
            report.file.content.open("rb"),
            as_attachment=True,
            filename=report.file.name,
            content_type=report.file.content_type,
        )
