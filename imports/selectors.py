"""A blank sheet as a file of either kind."""

from imports.field_sheets.contents import contents_of
from imports.field_sheets.pdf import field_sheet_pdf
from imports.field_sheets.xlsx import field_sheet_xlsx
from plants.models import Unit
from tabular.writing import XLSX_TYPE

CONTENT_TYPES = {"pdf": "application/pdf", "xlsx": XLSX_TYPE}
_WRITERS = {"pdf": field_sheet_pdf, "xlsx": field_sheet_xlsx}


def field_sheet(unit: Unit, extension: str) -> bytes:
    """The caller has checked who may see the unit."""
    return _WRITERS[extension](contents_of(unit))
