"""The forms for an inspection and its checklist."""

from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext as _

from core.models import NAME_LENGTH
from inspections.coverage import Checklist
from inspections.models.coverage import LocationOutcome
from stayring.web.common.fields import DateInput, column_field, text_area
from stayring.web.common.forms import PageForm, reason_field

#: The value of the checklist's button that takes marks back.
UNMARK = "unmark"
REMAINING = "remaining"


def _text(label: str, help_text: str = "") -> forms.CharField:
    return forms.CharField(label=label, help_text=help_text, required=False, max_length=NAME_LENGTH)


def _day(label: str, help_text: str = "", *, required: bool = False) -> forms.DateField:
    return forms.DateField(label=label, help_text=help_text, required=required, widget=DateInput())


class InspectionForm(PageForm):
    """An inspection's details. Opening one needs only the first day; completing needs more."""

    def add_fields(self) -> None:
        levels = [("", _("Not stated")), (1, "1"), (2, "2"), (3, "3")]
        self._groups: dict[str, dict[str, forms.Field]] = {
            _("The inspection"): {
                "started": _day(_("First day"), required=True),
                "ended": _day(_("Last day"), _("If empty: the first. Findings extend it.")),
                "number": _text(_("Report number")),
            },
            _("The testing"): {
                "method": column_field("method", label=_("Methods"), help_text=""),
                "procedure": _text(_("Procedure")),
                "instrument": _text(_("Instrument"), _("Not needed for VT or PT alone.")),
                "calibrated_on": _day(_("Calibration date")),
                "painted": column_field(
                    "painted",
                    label=_("Is the surface painted?"),
                    help_text=_("ET and UT work through paint, MT only partly, PT not at all."),
                ),
                "surface": _text(_("Surface condition"), _("Such as sandblasted, rusty or wet.")),
            },
            _("The inspector"): {
                "inspector": _text(_("Inspector")),
                "certificate": _text(_("Certificate"), _("Its scheme and number.")),
                "certificate_level": forms.TypedChoiceField(
                    label=_("Level"), choices=levels, coerce=int, empty_value=None, required=False
                ),
                "certificate_expires": _day(_("Certificate expires")),
                "remarks": text_area(label=_("Remarks"), required=False),
            },
        }
        if self.record:
            self._groups[_("The change")] = {"reason": reason_field()}
        for fields in self._groups.values():
            self.fields.update(fields)

    def groups(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [(title, [self[name] for name in names]) for title, names in self._groups.items()]

    @property
    def values(self) -> dict[str, Any]:
        values = super().values
        return values | {"ended": values["ended"] or values["started"]}


class CompletionForm(PageForm):
    def __init__(self, *args: Any, has_layout: bool, reopened: bool, **kwargs: Any) -> None:
        self.has_layout, self.reopened = has_layout, reopened
        super().__init__(*args, **kwargs)

    def add_fields(self) -> None:
        self.fields["ended"] = _day(
            _("Last day"), _("The interval restarts from this day."), required=True
        )
        if not self.has_layout:
            self.fields["zones_stated"] = forms.BooleanField(
                label=_("All of this unit's NDT zones were examined"),
                help_text=_(
                    "The unit has no generated locations, so the checklist cannot prove it. "
                    "Your statement is kept on record and shown in the report."
                ),
                required=False,
            )
        if self.reopened:
            self.fields["reason"] = reason_field()


class ClosingForm(PageForm):
    def add_fields(self) -> None:
        self.fields["reason"] = text_area(label=_("Why is it partial?"), required=False)


class MarksForm(PageForm):
    """Marks locations. The template draws their boxes itself, a vane or a bend to a row."""

    outcome = forms.ChoiceField(
        choices=[
            (word, word) for word in (LocationOutcome.CLEAN, LocationOutcome.NOT_EXAMINED, UNMARK)
        ],
        widget=forms.HiddenInput,
    )
    seen_at = forms.DateTimeField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, checklist: Checklist, **kwargs: Any) -> None:
        self.checklist = checklist
        super().__init__(*args, **kwargs)

    def add_fields(self) -> None:
        self.initial["seen_at"] = timezone.now().isoformat()
        self.fields["locations"] = forms.TypedMultipleChoiceField(
            choices=[(line.pk, line.name) for line in self.checklist.lines],
            coerce=int,
            required=False,
        )
        self.fields["scope"] = forms.ChoiceField(
            label=_("Which locations"), choices=self._scopes(), required=False
        )
        self.fields["why"] = text_area(label=_("If not examined, why"), required=False)
        self.fields["why"].widget.attrs["rows"] = 1

    def _scopes(self) -> list[tuple[str, str]]:
        zones = sorted({line.zone for line in self.checklist.lines if line.required} - {""})
        return [
            ("", _("The ticked ones")),
            (REMAINING, _("All that remain")),
            *((zone, _("All that remain in zone %s") % zone) for zone in zones),
        ]

    def ticked(self) -> list[str]:
        return self["locations"].value() or []

    def clean(self) -> None:
        values = self.cleaned_data
        outcome, scope, ticked = (values.get(key) for key in ("outcome", "scope", "locations"))
        if scope and ticked:
            self.add_error("scope", _("Some are ticked. Choose the ticked ones, or untick them."))
        elif not ticked and (not scope or outcome == UNMARK) and "locations" in values:
            self.add_error("locations", _("Tick the locations first."))
        if outcome == LocationOutcome.CLEAN and values.get("why"):
            self.add_error("why", _("Clear this to mark them clean, or tap “Not examined”."))

    def show_conflict(self, error: Exception) -> None:
        self.add_error(None, str(error))
        self.add_error(None, _("Nothing was saved. Check their marks, then tap again."))
        self.resubmit_with("seen_at", timezone.now().isoformat())
