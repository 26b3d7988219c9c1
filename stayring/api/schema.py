"""Describes our columns, tokens and errors to the OpenAPI generator."""

from typing import Any

from drf_spectacular.extensions import (
    OpenApiAuthenticationExtension,
    OpenApiSerializerFieldExtension,
)
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse

from casefile.fields import Field, FieldType
from casefile.values import FIRST_YEAR, LAST_YEAR
from stayring.api.idempotency import HEADER, KEY_PATTERN, takes_key
from stayring.api.serializers import Strict
from stayring.api.shapes import ErrorShape

_DATE = {"type": "string", "format": "date"}
_KEY = OpenApiParameter(
    HEADER,
    location=OpenApiParameter.HEADER,
    pattern=KEY_PATTERN,
    description="Sent again within 30 days, the same request gets the first answer and stores "
    "nothing more. Another request with this key gets 422. Use a random UUID.",
)


class Schema(AutoSchema):
    def get_request_serializer(self) -> Any:
        posted = getattr(self.view, "action", "") == "create"
        input_class = getattr(self.view, "input_class", None) if posted else None
        return input_class or super().get_request_serializer()

    def get_override_parameters(self) -> Any:
        keyed = self.method == "POST" and takes_key(type(self.view))
        return [*super().get_override_parameters(), *([_KEY] if keyed else [])]

    def _get_response_bodies(self, direction: Any = "response") -> Any:
        refusal = OpenApiResponse(ErrorShape, "Refused. Nothing was stored.")
        bodies = super()._get_response_bodies(direction)
        failure = OpenApiResponse(ErrorShape, "The database is away (503), or the disk full (507).")
        bodies["5XX"] = self._get_response_for_code(failure, "5XX")  # type: ignore[no-untyped-call]
        return bodies | {"4XX": self._get_response_for_code(refusal, "4XX")}  # type: ignore[no-untyped-call]

    def _map_serializer(
        self, serializer: Any, direction: Any, bypass_extensions: Any = False
    ) -> Any:
        schema = super()._map_serializer(serializer, direction, bypass_extensions)  # type: ignore[no-untyped-call]
        closed = direction == "request" and isinstance(serializer, Strict)
        return schema | {"additionalProperties": False} if closed else schema


class TokenScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = "stayring.api.authentication.TokenAuthentication"
    name = "token"
    priority = 1

    def get_security_definition(self, auto_schema: Any) -> dict[str, Any]:
        return {"type": "http", "scheme": "bearer"}


class ColumnSchema(OpenApiSerializerFieldExtension):  # type: ignore[no-untyped-call]
    target_class = "stayring.api.fields.Column"

    def map_serializer_field(self, auto_schema: Any, direction: Any) -> dict[str, Any]:
        column = self.target.column
        schema = _value_schema(column) | {"description": _description(column)}
        if "enum" in schema and self.target.allow_null:
            schema["enum"] = [*schema["enum"], None]
        return schema


def _description(column: Field) -> str:
    title = f"{column.label}, in {column.unit}." if column.unit else f"{column.label}."
    when_empty = f"When null: {column.when_empty}." if column.when_empty else ""
    return " ".join(filter(None, (title, column.help, when_empty)))


def _value_schema(column: Field) -> dict[str, Any]:
    choice = {"type": "string", "enum": [str(option) for option in column.options]}
    match column.type:
        case FieldType.TEXT:
            return {"type": "string", "maxLength": column.max_length}
        case FieldType.NUMBER | FieldType.INTEGER:
            limits = {"minimum": column.minimum, "maximum": column.maximum}
            return {"type": column.type.value, **limits, "exclusiveMinimum": column.above_minimum}
        case FieldType.DATE:
            return _DATE
        case FieldType.DATE_OR_YEAR:
            year = {"type": "integer", "minimum": FIRST_YEAR, "maximum": LAST_YEAR}
            return {"oneOf": [_DATE, year]}
        case FieldType.BOOLEAN:
            return {"type": "boolean"}
        case FieldType.CHOICE:
            return choice
        case FieldType.METHODS:
            return {"type": "array", "items": choice}
