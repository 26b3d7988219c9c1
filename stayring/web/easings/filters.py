from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from assessments.models import Easing
from plants.models import Plant
from stayring.web.fleet.filters import MOST_PLANTS_LISTED
from stayring.web.support.access import Request
from stayring.web.support.fields import DateInput

_LOOKUPS = {
    "person": "actor_name__icontains",
    "since": "created_at__date__gte",
    "until": "created_at__date__lte",
}


class EasingFilter(forms.Form):
    """A filter that cannot be read matches nothing, and says why."""

    def __init__(self, request: Request) -> None:
        super().__init__(request.GET, label_suffix="")
        self.user = request.user
        # Voided plants too: voiding must hide nothing here.
        plants = Plant.objects.visible_to(self.user)
        self.fields = {
            "plant": forms.ModelChoiceField(plants, label=_("Plant"), required=False),
            "person": forms.CharField(label=_("Person"), max_length=200, required=False),
            "since": forms.DateField(label=_("From"), widget=DateInput(), required=False),
            "until": forms.DateField(label=_("To"), widget=DateInput(), required=False),
        }
        self.asked = self.cleaned_data if self.is_valid() else {}
        eased = plants.filter(pk__in=Easing.objects.values("plant_id"))
        listed = dict(eased.values_list("pk", "name")[:MOST_PLANTS_LISTED])
        if chosen := self.asked.get("plant"):
            listed[chosen.pk] = chosen.name
        self.fields["plant"].widget = forms.Select(choices=[("", _("All")), *listed.items()])

    def easings(self) -> QuerySet[Easing]:
        rows = Easing.objects.visible_to(self.user)
        if self.errors:
            return rows.none()
        if plant := self.asked["plant"]:
            rows = rows.filter(plant_id=plant.pk)
        return rows.filter(
            **{path: self.asked[name] for name, path in _LOOKUPS.items() if self.asked[name]}
        )
