"""The four tables, as they can be imported again."""

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import viewsets
from rest_framework.request import Request

from integrations.selectors import visible_units
from plants.models import Plant, Unit
from stayring.api.fields import Visible
from stayring.api.parsing import AlwaysJSON
from stayring.api.serializers import Strict
from stayring.api.views import actor_of, checked
from stayring.downloads import FILE_NAMES, table_response
from tabular.writing import XLSX_TYPE


class ExportQuerySerializer(Strict):
    plant = Visible(Plant, required=False)
    unit = Visible(Unit, required=False)


class Exports(viewsets.ViewSet):
    """Units, findings, inspections or starts, as a table that can be imported again."""

    @extend_schema(
        parameters=[ExportQuerySerializer, OpenApiParameter("name", str, "path", enum=FILE_NAMES)],
        responses={(200, "text/csv"): OpenApiTypes.BINARY, (200, XLSX_TYPE): OpenApiTypes.BINARY},
    )
    def table(self, request: Request, name: str) -> HttpResponse:
        query = checked(ExportQuerySerializer, request, request.query_params)
        units = visible_units(actor_of(request), query.get("plant"), query.get("unit"))
        return table_response(name, units)


export_table = Exports.as_view({"get": "table"}, content_negotiation_class=AlwaysJSON)
