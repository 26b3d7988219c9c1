"""A look inside XLS files, for what `tabular.archives` finds in the zipped formats."""

import io

import xlrd

from tabular.archives import Survey, check_extent
from tabular.faults import InputError
from tabular.sheets import refusal

#: An XLSX file with a password is wrapped in the container of XLS, under this name.
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def has_a_password() -> InputError:
    return refusal("The workbook has a password.", "Save a copy without one.")


def survey_xls(content: bytes) -> dict[str, Survey]:
    try:
        book = xlrd.open_workbook(
            file_contents=content,
            logfile=io.StringIO(),
            on_demand=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error) or _ENCRYPTED in content:
            raise has_a_password() from None
        raise
    surveys = {}
    for name in book.sheet_names():
        sheet = book.sheet_by_name(name)
        survey = surveys[name] = Survey(sheet.nrows, sheet.ncols)
        check_extent(survey, name, len(content))
        survey.failed_cells = [
            (row, column)
            for row in range(sheet.nrows)
            for column, kind in enumerate(sheet.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        ]
        book.unload_sheet(name)
    return surveys
