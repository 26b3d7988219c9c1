"""A calculator's form. It only collects: `calculate` does the checking, as for a command."""

from enum import StrEnum
from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from casefile.fields import FieldType
from casefile.read_options import read_options
from casefile.reading import ReadOptions
from stayring.calculators.declaring import Calculator, FileInput, Input, OpenFile, TableInput
from stayring.calculators.rows import typed_value
from stayring.web.common.fields import DeclaredField, fault_text
from stayring.web.common.forms import PageForm
from tabular.faults import InputError
from tabular.grouping import describe_faults
from tabular.numbers import DecimalMark


class CalculatorForm(PageForm):
    def __init__(self, calculator: Calculator, **options: Any) -> None:
        self.calculator = calculator
        self.files_taken = [each for each in calculator.inputs if not isinstance(each, Input)]
        super().__init__(**options)

    def add_fields(self) -> None:
        for each in self.calculator.inputs:
            if isinstance(each, Input):
                self.fields[each.name] = DeclaredField(
                    each.field, required=each.required, widget=_choices(each)
                )
            else:
                self._add_file(each)
        if self.calculator.tables:
            self._add_reading_fields()

    def _add_file(self, each: TableInput | FileInput) -> None:
        if isinstance(each, TableInput):
            columns = ", ".join(field.name for field in each.columns)
            text = _("Paste from a spreadsheet, with the header row. Columns: %s.") % columns
        else:
            text = _(each.help) if each.help else ""
        self.fields[each.name] = forms.CharField(
            label=_(each.label),
            help_text=text,
            required=False,
            strip=False,  # A leading tab is an empty cell.
            widget=forms.Textarea({"rows": 7, "spellcheck": "false", "wrap": "off"}),
        )
        self.fields[f"{each.name}_file"] = forms.FileField(
            label=_("%s, as a file") % _(each.label),
            help_text=_("Used in place of what is pasted. It is not kept."),
            required=False,
        )

    def _add_reading_fields(self) -> None:
        def lines(label: str, text: str) -> forms.Field:
            widget = forms.Textarea({"rows": 2})
            return forms.CharField(label=label, help_text=text, required=False, widget=widget)

        marks = [
            ("", _("As the table shows")),
            (DecimalMark.POINT.value, _("Point")),
            (DecimalMark.COMMA.value, _("Comma")),
        ]
        added = {
            "sheet": forms.CharField(label=_("Sheet (--sheet)"), required=False),
            "decimal": forms.ChoiceField(
                label=_("Decimal mark (--decimal)"), choices=marks, required=False
            ),
            "map": lines(_("Your headings (--map)"), _("THEIRS=OURS, one a line.")),
            "set": lines(_("Values for all rows (--set)"), _("COLUMN=VALUE, one a line.")),
        }
        self.fields |= added
        self.folded = tuple(added)

    def given(self) -> dict[str, Any]:
        given = dict(self.cleaned_data)
        for each in self.files_taken:
            if upload := given[f"{each.name}_file"]:
                given[each.name] = OpenFile(upload.name, upload.file)
            elif not given[each.name].strip():
                given[each.name] = None
        return given

    def options(self) -> ReadOptions:
        def lines(name: str) -> list[str]:
            return [line for line in self.cleaned_data.get(name, "").splitlines() if line.strip()]

        return read_options(
            sheet=self.cleaned_data.get("sheet") or None,
            decimal=self.cleaned_data.get("decimal") or None,
            mapping=lines("map"),
            constants=lines("set"),
        )

    def show_faults(self, error: InputError) -> None:
        elsewhere = []
        for fault in error.faults:
            if fault.column in self.fields and not (fault.file or fault.row):
                self.add_error(fault.column, fault_text(fault))
            else:
                elsewhere.append(fault)
        for text in describe_faults(elsewhere):
            self.add_error(None, text)


def _choices(each: Input) -> forms.Select | None:
    if each.field.type is not FieldType.CHOICE:
        return None
    labels = each.choice_labels or {}
    words = [
        (member.value, _(labels.get(member, capfirst(member.replace("_", " ")))))
        for member in each.field.options
    ]
    return forms.Select(choices=[("", _("Choose…") if each.required else _("Not stated")), *words])


def example_of(calculator: Calculator) -> dict[str, Any]:
    """The calculator's example as the form's initial values, with choices and flags parsed."""
    example: dict[str, Any] = calculator.example
    for each in calculator.inputs:
        if isinstance(each, Input):
            value = typed_value(each.field, each.example)
            if isinstance(value, bool | StrEnum):
                example[each.name] = value
    return example
