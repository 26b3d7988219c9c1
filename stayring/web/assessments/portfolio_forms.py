from datetime import date
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import AuditEvent
from assessments.oversight.portfolio import FIRST_YEAR, Concern
from plants.models import Plant, Unit
from plants.models.units import called
from reports.audit.visibility import bearing_on, events_visible_to, owners_seen_by
from stayring.web.assessments.fleet.filters import MOST_PLANTS_LISTED
from stayring.web.common.access import Request
from stayring.web.common.fields import DateInput


def concern_names() -> dict[Concern, str]:
    return {
        Concern.OVERDUE: _("Overdue"),
        Concern.NEVER_INSPECTED: _("Never inspected"),
        Concern.RUN_WHILE_OVERDUE: _("Run while overdue"),
        Concern.LEFT_IN_PLACE: _("Cracks left in place"),
        Concern.COUNTER_CANNOT_TELL: _("No counter can tell"),
        Concern.NOT_KNOWN: _("Not yet known"),
    }


def _past_day(label: str) -> forms.DateField:
    limits = [
        MinValueValidator(date(FIRST_YEAR, 1, 1), _("The year is before 1900.")),
        MaxValueValidator(timezone.localdate(), _("That day has not come yet.")),
    ]
    return forms.DateField(label=label, widget=DateInput(), required=False, validators=limits)


class _Filter(forms.Form):
    """A filter that cannot be read matches nothing, and says why."""

    def __init__(self, request: Request, **own: forms.Field) -> None:
        super().__init__(request.GET, label_suffix="")
        self.user = request.user
        choices: dict[str, tuple[str, QuerySet[Any]]] = {
            "organisation": (_("Owner"), owners_seen_by(self.user)),
            "plant": (_("Plant"), Plant.objects.visible_to(self.user)),
        }
        self.fields = own | {
            name: forms.ModelChoiceField(rows, label=label, required=False)
            for name, (label, rows) in choices.items()
        }
        self.asked = self.cleaned_data if self.is_valid() else {}
        for name, (_label, rows) in choices.items():
            listed = list(rows.values_list("pk", "name")[: MOST_PLANTS_LISTED + 1])
            if len(listed) > MOST_PLANTS_LISTED:
                listed = [(chosen.pk, chosen.name)] if (chosen := self.asked.get(name)) else []
            self.fields[name].widget = forms.Select(choices=[("", _("All")), *listed])

    def stated(self, **lookups: str) -> dict[str, Any]:
        return {path: self.asked[name] for name, path in lookups.items() if self.asked.get(name)}


class PortfolioFilter(_Filter):
    def __init__(self, request: Request) -> None:
        concerns = [("", _("All")), *((key.value, name) for key, name in concern_names().items())]
        super().__init__(
            request,
            as_of=_past_day(_("As of")),
            concern=forms.ChoiceField(label=_("Concern"), choices=concerns, required=False),
            q=forms.CharField(label=_("Plant, unit or tag"), max_length=200, required=False),
        )
        self.day: date = self.asked.get("as_of") or timezone.localdate()

    def units(self) -> QuerySet[Unit]:
        units: QuerySet[Unit] = Unit.objects.visible_to(self.user)
        if self.errors:
            return units.none()
        for word in self.asked["q"].split():
            units = units.filter(called(word))
        return units.filter(**self.stated(plant="plant", organisation="plant__organisation"))


class AuditFilter(_Filter):
    def __init__(self, request: Request) -> None:
        super().__init__(
            request,
            q=forms.CharField(label=_("Who, what or why"), max_length=200, required=False),
            since=_past_day(_("From")),
            until=_past_day(_("To")),
        )

    def events(self) -> QuerySet[AuditEvent]:
        events = events_visible_to(self.user)
        if self.errors:
            return events.none()
        for word in self.asked["q"].split():
            events = events.filter(
                Q(actor_name__icontains=word)
                | Q(subject_name__icontains=word)
                | Q(action__icontains=word)
                | Q(reason__icontains=word)
            )
        if plant := self.asked["plant"]:
            events = events.filter(bearing_on(plant.pk))
        days = self.stated(since="created_at__date__gte", until="created_at__date__lte")
        return events.filter(**days, **self.stated(organisation="organisation"))
