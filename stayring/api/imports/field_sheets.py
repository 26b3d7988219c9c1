"""A unit's blank field sheet. The filled one goes to `imports/`."""

from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.views import APIView

from imports.selectors import CONTENT_TYPES
from plants.models import Unit
from stayring.api.views import actor_of
from stayring.downloads import sheet_response


def _unit(request: Request, pk: int) -> Unit:
    unit: Unit = get_object_or_404(Unit.objects.visible_to(actor_of(request)).live(), pk=pk)
    return unit


class FieldSheetPdf(APIView):
    @extend_schema(responses={(200, CONTENT_TYPES["pdf"]): OpenApiTypes.BINARY})
    def get(self, request: Request, pk: int) -> FileResponse:
        """The field sheet, to print."""
        return sheet_response(_unit(request, pk), "pdf")


class FieldSheetXlsx(APIView):
    @extend_schema(responses={(200, CONTENT_TYPES["xlsx"]): OpenApiTypes.BINARY})
    def get(self, request: Request, pk: int) -> FileResponse:
        """A new field sheet, to fill in and post to `imports/`."""
        return sheet_response(_unit(request, pk), "xlsx")
