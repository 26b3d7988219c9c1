"""Where a test of toughness pays."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from assessments import test_priorities
from assessments.models import CurrentResult
from assessments.planning.selectors import visible_units
from fracture.defaults import POOR_T27J_C
from fracture.toughness_sensitivity import Stake
from fracture.vocabulary import Verdict
from plants.models import Plant, Steel, Unit
from stayring.api.fields import Visible
from stayring.api.serializers import Strict
from stayring.api.views import Values, actor_of, checked

_STAKES = f"One of: {', '.join(map(test_priorities.stake_code, reversed(Stake)))}."
_VERDICTS = f"One of: {', '.join(Verdict)}."


class SteelPriorityQuerySerializer(Strict):
    plant = Visible(Plant, required=False)
    unit = Visible(Unit, required=False)
    page = serializers.IntegerField(required=False, min_value=1)
    page_size = serializers.IntegerField(required=False, min_value=1)


class PriorityQuerySerializer(SteelPriorityQuerySerializer):
    columns = {"t27j_c": test_priorities.POOR_T27J}
    steel = Visible(Steel, required=False)


class TrialSerializer(Strict):
    id = serializers.CharField()
    finding_id = serializers.IntegerField()
    stake = serializers.CharField(help_text=_STAKES)
    verdict = serializers.CharField(help_text=_VERDICTS)
    poor_verdict = serializers.CharField(help_text=_VERDICTS)
    critical = serializers.BooleanField(allow_null=True)
    poor_critical = serializers.BooleanField(allow_null=True)
    remaining_cycles = serializers.FloatField(allow_null=True)
    poor_remaining_cycles = serializers.FloatField(allow_null=True)


class PrioritySerializer(Strict):
    plant = serializers.CharField()
    unit = serializers.CharField()
    location = serializers.CharField(allow_null=True)
    location_id = serializers.IntegerField()
    stale = serializers.BooleanField()
    steels = serializers.ListField(child=serializers.CharField())
    stake = serializers.CharField(help_text=_STAKES)
    poor_t27j_c = serializers.FloatField(help_text="The assumption behind every `poor_` figure.")
    findings = TrialSerializer(many=True)


class SteelPrioritySerializer(Strict):
    steel = serializers.CharField(allow_null=True, help_text="Null where none is named.")
    steel_id = serializers.IntegerField(allow_null=True)
    stake = serializers.CharField(help_text=_STAKES)
    findings = serializers.IntegerField()
    locations = serializers.IntegerField()
    units = serializers.IntegerField()


class LocationPriorities(GenericAPIView[Any]):
    filter_backends = ()

    @extend_schema(parameters=[PriorityQuerySerializer], responses=PrioritySerializer(many=True))
    def get(self, request: Request) -> Response:
        """Locations where a poor toughness would change a result, the most at stake first."""
        query = checked(PriorityQuerySerializer, request, request.query_params)
        t27j_c = test_priorities.poor_t27j(query.get("t27j_c"))
        ranked = test_priorities.ranked_locations(_findings(request, query, t27j_c))
        found = test_priorities.priorities(self.paginate_queryset(ranked) or (), t27j_c)
        return self.get_paginated_response([_priority_json(each, t27j_c) for each in found])


class SteelPriorities(GenericAPIView[Any]):
    filter_backends = ()

    @extend_schema(
        parameters=[SteelPriorityQuerySerializer], responses=SteelPrioritySerializer(many=True)
    )
    def get(self, request: Request) -> Response:
        """The same findings counted by steel, since one test may serve many."""
        query = checked(SteelPriorityQuerySerializer, request, request.query_params)
        ranked = test_priorities.ranked_steels(_findings(request, query, POOR_T27J_C))
        return self.get_paginated_response(
            test_priorities.steel_rows(self.paginate_queryset(ranked) or ())
        )


def _findings(request: Request, query: Values, t27j_c: float) -> QuerySet[CurrentResult]:
    units = visible_units(actor_of(request), plant=query.get("plant"), unit=query.get("unit"))
    return test_priorities.candidates(units, steel=query.get("steel"), t27j_c=t27j_c)


def _priority_json(priority: test_priorities.Priority, t27j_c: float) -> Values:
    return test_priorities.place_json(priority.location) | {
        "steels": [steel.name for steel in priority.steels],
        "stake": test_priorities.stake_code(priority.stake),
        "poor_t27j_c": t27j_c,
        "findings": [test_priorities.trial_json(trial) for trial in priority.at_stake],
    }
