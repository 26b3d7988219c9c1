"""The base viewsets. A resource says which rows it shows and which services it calls."""

from collections.abc import Sequence
from typing import Any

from django.db import models
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, status, viewsets
from rest_framework.decorators import action
from rest_framework.exceptions import NotAuthenticated
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.models import User
from plants.access import sees_every_plant
from stayring.api.serializers import Strict, VoidSerializer

Values = dict[str, Any]


def actor_of(request: Request) -> User:
    if not isinstance(request.user, User):
        raise NotAuthenticated
    return request.user


def checked(serializer: type[Strict], request: Request, data: Any, **options: Any) -> Values:
    return serializer(context={"request": request}, **options).run_validation(data)


class Resource(mixins.ListModelMixin, viewsets.GenericViewSet[Any]):
    # A resource lists and shows the rows of `queryset` that are visible to the caller.

    lookup_value_regex = "[0-9]{1,18}"
    serializer_class: type[Strict]
    #: True if the table has a row or more for each finding, and the plant alone decides who sees
    #: one.
    is_large = False

    @property
    def actor(self) -> User:
        return actor_of(self.request)

    def get_queryset(self) -> models.QuerySet[Any]:
        rows: Any = super().get_queryset()
        visible: models.QuerySet[Any] = rows.visible_to(self.actor)
        return visible

    def prepare(self, records: Sequence[Any], *, in_full: bool) -> None:
        """Add what the serializer shows beyond the rows, in a fixed number of queries."""

    def paginate_queryset(self, queryset: Any) -> Any:
        if queryset.query.select_related:
            # Only the ids are sorted and paged, because sorting the joined rows is slow.
            if self.is_large and sees_every_plant(self.actor):
                # Such a user's count needs no access joins. The rows shown are still checked below.
                queryset = self.filter_queryset(super().get_queryset())
            ids = super().paginate_queryset(queryset.values_list("pk", flat=True)) or []
            found = self.get_queryset().in_bulk(ids)
            page = [found[pk] for pk in ids if pk in found]
        else:
            page = super().paginate_queryset(queryset) or []
        self.prepare(page, in_full=False)
        return page

    def retrieve(self, request: Request, pk: str) -> Response:
        return self._respond(self.get_object())

    def show(self, record: models.Model, code: int = status.HTTP_200_OK) -> Response:
        """Respond with the record after a write, even if that write took away the access."""
        return self._respond(super().get_queryset().get(pk=record.pk), code)

    def _respond(self, record: models.Model, code: int = status.HTTP_200_OK) -> Response:
        self.prepare([record], in_full=True)
        return Response(self.get_serializer(record).data, code)


class Creates(Resource):
    #: The serializer for a POST, where it differs from `serializer_class`.
    input_class: type[Strict] | None = None
    created_status: int = status.HTTP_201_CREATED

    def add(self, values: Values) -> models.Model:
        raise NotImplementedError

    def create(self, request: Request) -> Response:
        values = checked(self.input_class or self.serializer_class, request, request.data)
        stated = {key: value for key, value in values.items() if value is not None}
        return self.show(self.add(stated), self.created_status)


class Changes(Resource):
    def change(self, record: Any, values: Values, **edit: Any) -> None:
        """Call the service that corrects the record. `edit` has `actor`, `version`, `reason`."""
        raise NotImplementedError

    def partial_update(self, request: Request, pk: str) -> Response:
        """Correct the keys that are given. Null clears a value."""
        record = self.get_object()
        values = checked(self.serializer_class, request, request.data, partial=True)
        version, reason = values.pop("version", None), values.pop("reason", None) or ""
        self.change(record, values, actor=self.actor, version=version, reason=reason)
        return self.show(record)


class Voids(Resource):
    def perform_void(self, record: Any, reason: str) -> None:
        raise NotImplementedError

    @extend_schema(request=VoidSerializer)
    @action(detail=True, methods=["post"])
    def void(self, request: Request, pk: str) -> Response:
        """Void a record that was entered by mistake. It stays readable, with its history."""
        record = self.get_object()
        self.perform_void(record, checked(VoidSerializer, request, request.data)["reason"])
        return self.show(record)
