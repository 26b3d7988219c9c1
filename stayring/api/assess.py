"""`stayring assess` for rows of JSON. Nothing is stored."""

import csv
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from casefile.cases import Case, assess_file
from casefile.fields import FIELDS, TableKind
from casefile.flaws import REQUIRED, flaw_faults
from casefile.output import finding_json, unit_json
from casefile.reading import ReadOptions
from stayring.api.schedule import AsOfSerializer
from stayring.api.serializers import Strict
from stayring.api.shapes import CaseShape
from stayring.api.views import Values, checked
from tabular.faults import Fault, InputError

MAX_ROWS = 5000


class RowSerializer(Strict):
    columns = FIELDS[TableKind.FINDINGS]
    needed = REQUIRED


@extend_schema_field(RowSerializer(many=True))
class _Rows(serializers.ListField):
    """The rows are checked afterwards, so that each fault can name its row."""


class AssessSerializer(AsOfSerializer):
    findings = _Rows(allow_empty=False, max_length=MAX_ROWS)
    working = serializers.BooleanField(default=False, help_text="Show each formula's numbers.")


class Assess(APIView):
    @extend_schema(request=AssessSerializer, responses=CaseShape)
    def post(self, request: Request) -> Response:
        """Assess rows that have a file's column names. The register plays no part."""
        given = checked(AssessSerializer, request, request.data)
        today = timezone.localdate()
        as_of = given.get("as_of") or today
        rows = _read(given["findings"], today, as_of)
        case = _assess(rows, today, as_of)
        findings = [
            finding_json(replace(entry, source=_row_name(row)), with_working=given["working"])
            for row, entry in zip(range(1, len(rows) + 1), case.entries, strict=True)
        ]
        units = [unit_json(each.plant, each.unit, each.plan) for each in case.dossiers]
        return Response({"findings": findings, "units": units, "notices": case.notices})


def _read(rows: Sequence[Any], today: date, as_of: date) -> list[Values]:
    """Unlike a sheet's headings, keys are never guessed at or ignored."""
    reader, stated, faults = RowSerializer(), [], []
    latest = max(today, as_of - timedelta(days=1))
    for number, row in enumerate(rows, start=1):
        if not isinstance(row, Mapping):
            faults.append(Fault(problem=_("This is not a JSON object."), row=number))
            continue
        read, found = reader.read(row)
        values = {key: value for key, value in read.items() if value is not None}
        day = latest if "inspected" in values else min(today, as_of)
        found += flaw_faults(values, today=day, skip={fault.column for fault in found})
        faults += [replace(fault, row=number) for fault in found]
        stated.append({"id": _row_name(number)} | values)
    if faults:
        raise InputError(faults)
    return stated


def _assess(rows: Sequence[Values], today: date, as_of: date) -> Case:
    """Through a file, so that the answer cannot differ from the command's."""
    names = list(dict.fromkeys(name for row in rows for name in row))
    with TemporaryDirectory() as folder:
        path = Path(folder, "request.csv")
        with path.open("w", encoding="utf-8-sig", newline="") as stream:
            writer = csv.DictWriter(stream, names, quoting=csv.QUOTE_ALL)
            writer.writeheader()
            writer.writerows({name: _cell(value) for name, value in row.items()} for row in rows)
        return assess_file(path, ReadOptions(decimal="point"), as_of, today=today)


def _cell(value: Any) -> Any:
    return "+".join(value) if isinstance(value, tuple) else value


def _row_name(number: int) -> str:
    return _("row %(row)d") % {"row": number}
