"""What is due, and which units may run."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessments.planning.overtaking.reading import with_releases
from assessments.planning.plans import schedule_json
from assessments.planning.selectors import units_among, visible_units
from plants.models import Plant
from stayring.api.fields import Visible, day
from stayring.api.listing import Pages
from stayring.api.serializers import Strict
from stayring.api.shapes import ScheduleShape
from stayring.api.views import actor_of, checked


class AsOfSerializer(Strict):
    columns = {"as_of": day("as_of", "The day to plan from", when_empty="today")}


class ScheduleQuerySerializer(AsOfSerializer):
    plant = Visible(Plant, required=False)


class PagedQuerySerializer(ScheduleQuerySerializer):
    page = serializers.IntegerField(required=False, min_value=1)
    page_size = serializers.IntegerField(required=False, min_value=1)


class Schedule(APIView):
    @extend_schema(parameters=[PagedQuerySerializer], responses=ScheduleShape)
    def get(self, request: Request) -> Response:
        """Every duty, the earliest first, and every unit's status. A page holds whole units."""
        query = checked(PagedQuerySerializer, request, request.query_params)
        units = visible_units(actor_of(request), plant=query.get("plant")).live()
        paging = {}
        if query.keys() & {"page", "page_size"}:
            pages = Pages()
            units = units_among(pages.paginate_queryset(units, request) or ())
            paging = pages.get_paginated_response(None).data
            del paging["results"]
        return Response(paging | with_releases(schedule_json(units, query.get("as_of")), units))
