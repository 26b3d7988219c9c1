"""What is due, and which units may run."""

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessments.planning import schedule_json
from plants.models import Plant, Unit
from stayring.api.fields import Visible, day
from stayring.api.serializers import Strict
from stayring.api.shapes import ScheduleShape
from stayring.api.views import actor_of, checked


class AsOfSerializer(Strict):
    columns = {"as_of": day("as_of", "The day to plan from", when_empty="today")}


class ScheduleQuerySerializer(AsOfSerializer):
    plant = Visible(Plant, required=False)


class Schedule(APIView):
    @extend_schema(parameters=[ScheduleQuerySerializer], responses=ScheduleShape)
    def get(self, request: Request) -> Response:
        """Every duty, the earliest first, and every unit's status."""
        query = checked(ScheduleQuerySerializer, request, request.query_params)
        units = Unit.objects.visible_to(actor_of(request))
        if plant := query.get("plant"):
            units = units.filter(plant=plant)
        return Response(schedule_json(units, query.get("as_of")))
