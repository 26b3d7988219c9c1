from typing import Any

from django import forms
from django.db import models
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.models import NAME_LENGTH
from plants.models import Plant, Unit
from stayring.web.common.fields import DateInput, DeclaredField
from stayring.web.common.forms import PageForm

#: With more plants than this, they are found by name and not in a drop-down.
MOST_PLANTS = 200


class OutageForm(PageForm):
    name = forms.CharField(label=gettext_lazy("Name"), max_length=NAME_LENGTH)
    unit = forms.ModelChoiceField(
        Unit.objects.none(),
        label=gettext_lazy("Unit"),
        required=False,
        empty_label=gettext_lazy("The whole plant"),
    )
    first_day = forms.DateField(label=gettext_lazy("First day"), widget=DateInput)
    last_day = forms.DateField(label=gettext_lazy("Last day"), widget=DateInput)

    def __init__(self, plant: Plant, **options: Any) -> None:
        super().__init__(**options)
        unit: Any = self.fields["unit"]
        unit.queryset = plant.units.live()


class NewOutageForm(OutageForm):
    yearly = forms.BooleanField(
        label=gettext_lazy("Repeat every year"),
        required=False,
        help_text=gettext_lazy("Enters ten outages on the same days. Each can be moved later."),
    )


class PlanFilter(forms.Form):
    """Which units the plan shows, and the rate of starts to try on them."""

    def __init__(self, data: Any, plants: models.QuerySet[Plant]) -> None:
        super().__init__(data, label_suffix="")
        many = plants.count() > MOST_PLANTS
        self.fields["plant"] = forms.ModelChoiceField(
            plants,
            label=_("Plant"),
            required=False,
            empty_label=_("All plants"),
            widget=forms.HiddenInput if many else None,
        )
        self.fields["q"] = forms.CharField(
            label=_("Name of a plant or unit"), required=False, max_length=NAME_LENGTH
        )
        self.fields["unit"] = forms.ModelChoiceField(
            Unit.objects.filter(plant__in=plants),
            label=_("Unit"),
            required=False,
            widget=forms.HiddenInput,
        )
        self.fields["starts"] = DeclaredField(
            Unit.declared["starts_per_year"], label=_("What if: starts a year"), help_text=""
        )

    def narrow(self, units: models.QuerySet[Unit]) -> models.QuerySet[Unit]:
        if self.errors.keys() - {"starts"}:
            return units.none()
        if plant := self.cleaned_data["plant"]:
            units = units.filter(plant=plant)
        if unit := self.cleaned_data["unit"]:
            units = units.filter(pk=unit.pk)
        for word in self.cleaned_data["q"].split():
            named = models.Q(name__icontains=word) | models.Q(plant__name__icontains=word)
            units = units.filter(named)
        return units
