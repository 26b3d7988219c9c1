"""`stayring import` for an uploaded table."""

from dataclasses import asdict

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.models import Actor, Organisation
from assessments.imports import import_table
from casefile.fields import Field, TableKind
from plants.models import Plant
from stayring.api.fields import REASON, Visible
from stayring.api.serializers import Strict
from stayring.api.shapes import ImportShape, word
from stayring.api.views import actor_of, checked
from stayring.cli.options import read_options
from tabular.dates import DateOrder
from tabular.numbers import DecimalMark
from tabular.sheets import check_size


def _owners_open_to(actor: Actor) -> QuerySet[Organisation]:
    """A contractor is no member, yet imports to the plants that were granted."""
    granting = Plant.objects.visible_to(actor).values("organisation")
    return Organisation.objects.visible_to(actor) | Organisation.objects.filter(pk__in=granting)


def _pairs(form: str) -> serializers.ListField:
    pair = serializers.CharField(max_length=1000)
    return serializers.ListField(child=pair, required=False, help_text=f"{form}; may be repeated.")


class ImportSerializer(Strict):
    file = serializers.FileField(help_text="CSV or a workbook.")
    kind = word(TableKind)
    organisation = Visible(
        Organisation, _owners_open_to, required=False, help_text="A member may leave it out."
    )
    dry_run = serializers.BooleanField(default=False, help_text="Check and count; store nothing.")
    complete = serializers.BooleanField(
        default=False, help_text="The findings' inspections were completed ones."
    )
    map = _pairs("THEIRS=OURS")
    set = _pairs("COLUMN=VALUE")
    date_order = word(DateOrder, required=False)
    decimal = word(DecimalMark, required=False)
    columns = {"sheet": Field("sheet", "Sheet"), "reason": REASON}


class Imports(APIView):
    parser_classes = [MultiPartParser]

    @extend_schema(request=ImportSerializer, responses={200: ImportShape, 201: ImportShape})
    def post(self, request: Request) -> Response:
        """Store all of a table, or nothing. A dry run answers 200."""
        given = checked(ImportSerializer, request, request.data)
        upload = given["file"]
        check_size(upload.size)
        outcome = import_table(
            actor=actor_of(request),
            organisation=given.get("organisation"),
            kind=TableKind(given["kind"]),
            name=upload.name,
            content=upload.read(),
            options=read_options(
                sheet=given.get("sheet"),
                mapping=given.get("map"),
                constants=given.get("set"),
                date_order=given.get("date_order"),
                decimal=given.get("decimal"),
            ),
            complete=given["complete"],
            dry_run=given["dry_run"],
            reason=given.get("reason") or "",
        )
        code = status.HTTP_200_OK if given["dry_run"] else status.HTTP_201_CREATED
        return Response(asdict(outcome), code)
