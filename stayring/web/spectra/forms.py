"""A spectrum is entered in one form, and confirmed in another once its effect has been seen."""

from typing import Any

from django import forms
from django.core import signing
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assessments.previews import spectrum_from_log
from casefile.codec import from_plain, to_plain
from casefile.spectrum import STARTS, Spectrum, typed_spectrum
from core.errors import refusal
from core.models import NAME_LENGTH
from plants.models import Unit
from stayring.calculators.cycles import OSCILLATIONS
from stayring.calculators.rows import read_rows
from stayring.web.support.fields import DeclaredField, text_area
from stayring.web.support.forms import PageForm
from tabular.faults import InputError
from tabular.grouping import describe_faults

_LONGEST_PASTE = 20_000


class SpectrumForm(PageForm):
    def add_fields(self) -> None:
        header = ", ".join(OSCILLATIONS.required_columns)
        self.fields |= {
            "name": forms.CharField(
                label=_("Name"), max_length=NAME_LENGTH, help_text=_("Reports name it.")
            ),
            "starts": DeclaredField(STARTS),
            "log": forms.FileField(
                label=_("Pressure log"),
                required=False,
                help_text=_("Gauge pressure, in any unit, up to 100 MB. Only its cycles are kept."),
            ),
            "column": forms.CharField(
                label=_("Column or tag"),
                required=False,
                help_text=_("Needed if the log holds more than the pressure."),
            ),
            "rows": forms.CharField(
                label=_("Or type the oscillations"),
                required=False,
                max_length=_LONGEST_PASTE,
                widget=forms.Textarea({"rows": 5, "placeholder": header, "spellcheck": "false"}),
                help_text=_("Under these headings: %s. ±20%% is a range of 40%%.") % header,
            ),
        }
        self.fields["starts"].help_text = _(
            "Of the typed counts, or of a log that never sees the case emptied. "
            "For such a log, empty means the unit's rate."
        )

    def spectrum(self, unit: Unit) -> tuple[Spectrum, list[str]]:
        """With what to beware of. Raises InputError."""
        data = self.cleaned_data
        name, starts, log = data["name"], data["starts"], data["log"]
        if bool(log) == bool(data["rows"]):
            raise refusal(_("Choose a log or type the oscillations: one of the two."), column="log")
        if log:
            return spectrum_from_log(unit, name, log.name, log.file, data["column"] or None, starts)
        read = read_rows(data["rows"].encode(), name=_("Oscillations"), table=OSCILLATIONS)
        return typed_spectrum(name, starts, read.rows), list(read.notices)

    def show_faults(self, error: InputError) -> None:
        if any(fault.file or fault.row for fault in error.faults):
            field = "log" if self.cleaned_data["log"] else "rows"
            self.add_error(field, list(describe_faults(error.faults)))
        else:
            super().show_faults(error)


class ConfirmForm(PageForm):
    #: What was previewed, signed, so that a long log is sent and counted only once.
    draft = forms.CharField(widget=forms.HiddenInput)
    reason = text_area(
        label=gettext_lazy("Reason"),
        required=False,
        help_text=gettext_lazy("Needed if a result becomes milder. It is kept on record."),
    )

    def __init__(self, unit: Unit, spectrum: Spectrum | None = None, **options: Any) -> None:
        super().__init__(**options)
        salt = f"spectrum/{unit.pk}"
        if spectrum:
            self.initial["draft"] = signing.dumps(to_plain(spectrum), salt=salt, compress=True)
        self.spectrum = spectrum or from_plain(
            signing.loads(self.data["draft"], salt=salt), Spectrum
        )
