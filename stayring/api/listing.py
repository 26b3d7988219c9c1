"""Filters and paging for the API's lists."""

from collections.abc import Iterable
from typing import Any

import django_filters
from django import forms
from django.db import models
from django_filters.rest_framework import DjangoFilterBackend, FilterSet
from drf_spectacular.utils import extend_schema_field
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request

from stayring.api.fields import LARGEST_ID
from stayring.api.serializers import unknown_key
from tabular.faults import InputError


class Pages(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000


class StrictFilters(DjangoFilterBackend):  # type: ignore[misc]
    """Refuses a misspelt filter, because ignoring it would pass off every row as a match."""

    def filter_queryset(self, request: Request, queryset: Any, view: Any) -> Any:
        if view.action != "list":
            return queryset
        filterset = self.get_filterset_class(view, queryset)
        known = [*(filterset.base_filters if filterset else ()), "page", "page_size", "format"]
        if unknown := [key for key in request.query_params if key not in known]:
            raise InputError(unknown_key(key, known) for key in unknown)
        if "voided" in known and not request.query_params.get("voided"):
            queryset = queryset.live()
        return super().filter_queryset(request, queryset, view)


@extend_schema_field(int)
class ById(django_filters.Filter):  # type: ignore[misc]
    """Filters by an id without looking it up, so hidden and missing records look alike."""

    field_class = forms.IntegerField

    def __init__(self, path: str | None = None, **options: Any) -> None:
        super().__init__(path, min_value=0, max_value=LARGEST_ID, **options)


@extend_schema_field(str)
class ByText(django_filters.CharFilter):  # type: ignore[misc]
    pass


def by_word(words: Iterable[str], path: str | None = None, **options: Any) -> Any:
    choices = [(str(word), str(word)) for word in words]
    return django_filters.ChoiceFilter(path, choices=choices, **options)


@extend_schema_field(bool)
class ByCondition(django_filters.TypedChoiceFilter):  # type: ignore[misc]
    """Filters by whether a condition holds. It takes `true` or `false`, and nothing else."""

    def __init__(self, condition: models.Q, **options: Any) -> None:
        self.condition = condition
        super().__init__(choices=[("true", "true"), ("false", "false")], **options)

    def filter(self, queryset: Any, value: str) -> Any:
        if not value:
            return queryset
        return queryset.filter(self.condition if value == "true" else ~self.condition)


def day_range(path: str) -> dict[str, Any]:
    return {
        "since": django_filters.DateFilter(path, "gte", input_formats=["%Y-%m-%d"]),
        "until": django_filters.DateFilter(path, "lte", input_formats=["%Y-%m-%d"]),
    }


def filters(**by_name: Any) -> Any:
    return type("Filters", (FilterSet,), by_name)


def record_filters(**by_name: Any) -> Any:
    voided = ByCondition(models.Q(voided_at__isnull=False), help_text="False unless given.")
    return filters(voided=voided, **by_name)
