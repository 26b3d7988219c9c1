"""The field sheet: a unit's inspection on paper or in a workbook, and the workbook's way back."""

from reports.fieldsheet.importing import import_field_sheet
from reports.fieldsheet.reading import is_field_sheet

__all__ = ["import_field_sheet", "is_field_sheet"]
