"""What is due, and which units may run."""

from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from assessments.planning import plans
from casefile.output import duty_json, unit_json
from plants.models import Plant, Unit
from stayring.api.fields import Visible, day
from stayring.api.serializers import Strict
from stayring.api.shapes import ScheduleShape
from stayring.api.views import actor_of, checked


class AsOfSerializer(Strict):
    columns = {"as_of": day("as_of", "The day to plan from", when_empty="today")}


class ScheduleQuerySerializer(AsOfSerializer):
    plant = Visible(Plant, required=False)


def schedule_json(units: QuerySet[Unit], as_of: date | None) -> dict[str, Any]:
    duties, statuses = [], []
    for planned in plans(units.filter(voided_at=None), as_of or timezone.localdate()):
        unit, plan = planned.unit, planned.plan
        key = {"unit_id": unit.pk}
        statuses.append(unit_json(unit.plant.name, unit.name, plan) | key)
        duties += [duty_json(unit.plant.name, unit.name, duty) | key for duty in plan.duties]
    return {"duties": sorted(duties, key=lambda duty: duty["due"]), "units": statuses}


class Schedule(APIView):
    @extend_schema(parameters=[ScheduleQuerySerializer], responses=ScheduleShape)
    def get(self, request: Request) -> Response:
        """Every duty, the earliest first, and every unit's status."""
        query = checked(ScheduleQuerySerializer, request, request.query_params)
        units = Unit.objects.visible_to(actor_of(request))
        if plant := query.get("plant"):
            units = units.filter(plant=plant)
        return Response(schedule_json(units, query.get("as_of")))
