"""What a list's address asks for. The page and its export read it alike."""

from collections.abc import Iterable
from datetime import date
from enum import StrEnum
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from assessments.models import Standing, StandingDuty
from assessments.planning.status_cache import WORST_FIRST, standing_duties, standings
from fracture.vocabulary import DutyKind, Turbine
from plants.models import Plant, Unit
from plants.models.units import called
from presentation.explain import label
from stayring.web.common.access import Request
from stayring.web.common.fields import DateInput

#: With more plants than this, people search by name instead.
MOST_PLANTS_LISTED = 200


def _words(name: str, words: Iterable[StrEnum]) -> forms.ChoiceField:
    choices = [("", _("All")), *((word.value, label(word)) for word in words)]
    return forms.ChoiceField(label=name, choices=choices, required=False)


class UnitFilter(forms.Form):
    """A filter that cannot be read matches nothing, and says why."""

    def __init__(self, request: Request) -> None:
        super().__init__(request.GET, label_suffix="")
        self.user = request.user
        plants = Plant.objects.visible_to(self.user).live()
        self.fields = {
            "q": forms.CharField(label=_("Plant, unit or tag"), max_length=200, required=False),
            "plant": forms.ModelChoiceField(plants, label=_("Plant"), required=False),
            "turbine": _words(_("Turbine"), Turbine),
            **self.own_fields(),
            "overdue": forms.BooleanField(label=_("Overdue"), required=False),
        }
        listed = list(plants.values_list("pk", "name")[: MOST_PLANTS_LISTED + 1])
        self.has_plants = bool(listed)
        self.asked = self.cleaned_data if self.is_valid() else {}
        if len(listed) > MOST_PLANTS_LISTED:
            chosen = self.asked.get("plant")
            listed = [(chosen.pk, chosen.name)] if chosen else []
        self.fields["plant"].widget = forms.Select(choices=[("", _("All")), *listed])

    def own_fields(self) -> dict[str, forms.Field]:
        raise NotImplementedError

    def units(self) -> QuerySet[Unit]:
        units: QuerySet[Unit] = Unit.objects.visible_to(self.user).live()
        if self.errors:
            return units.none()
        for word in self.asked["q"].split():
            units = units.filter(called(word))
        return units.filter(**self.stated(plant="plant", turbine="turbine"))

    def stated(self, **lookups: str) -> dict[str, Any]:
        return {path: self.asked[name] for name, path in lookups.items() if self.asked.get(name)}


class FleetFilter(UnitFilter):
    def own_fields(self) -> dict[str, forms.Field]:
        return {
            "status": _words(_("Status"), WORST_FIRST),
            "growth": forms.BooleanField(label=_("Too fast or recurring"), required=False),
        }

    def of_any_status(self, today: date) -> QuerySet[Standing]:
        wanted = self.stated(overdue="overdue", growth="growth_flagged")
        return standings(self.units(), today).filter(**wanted)

    def of_status(self, rows: QuerySet[Standing]) -> QuerySet[Standing]:
        return rows.filter(**self.stated(status="status"))


class ScheduleFilter(UnitFilter):
    def own_fields(self) -> dict[str, forms.Field]:
        return {
            "duty": _words(_("Duty"), DutyKind),
            "by": forms.DateField(label=_("Due by"), widget=DateInput(), required=False),
        }

    def duties(self, today: date) -> QuerySet[StandingDuty]:
        wanted = self.stated(duty="kind", by="day__lte", overdue="overdue")
        return standing_duties(self.units(), today).filter(**wanted)
