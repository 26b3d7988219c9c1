"""Fills in a sheet as a person would, by what it shows, and saves it with another program."""

from io import BytesIO

import openpyxl

from imports.selectors import field_sheet

RECORD = {
    "First day": "01.09.2025",
    "Last day": "3 September 2025",
    "Report number": "R-7",
    "Inspector": "Demo inspector",
    "Methods": "mt + ut",
    "Procedure": "NDT-7",
    "Instrument": "Yoke 12",
    "Calibration date": "2025-01-10",
    "Painted": "No",
    "Certificate level": 2,
    "Certificate expiry": "2028-01-01",
    "Certificate": "ISO 9712 no. 1",
}


class Sheet:
    def __init__(self, unit):
        self.book = openpyxl.load_workbook(BytesIO(field_sheet(unit, "xlsx")))

    def record(self, entries):
        rows = list(self.book["NDT record"].iter_rows(min_row=5))
        for name, value in entries.items():
            next(row for row in rows if row[1].value.startswith(name))[2].value = value
        return self

    def cell(self, tab, name, heading):
        sheet = self.book[tab]
        row = next(r for r in sheet.iter_rows(min_row=5) if name in (r[0].value, r[1].value))
        start = heading.replace("_", " ")
        return next(
            c for h, c in zip(sheet[4], row, strict=True) if (h.value or "").startswith(start)
        )

    def fill(self, tab, name, **entries):
        for heading, value in entries.items():
            self.cell(tab, name, heading).value = value
        return self

    def mark(self, locations, outcome="clean", **more):
        for location in locations:
            self.fill("Locations", location.name, Outcome=outcome, **more)
        return self

    def new(self, number, **entries):
        return self.fill("New findings", f"N{number}", **entries)

    def answer(self, finding, answer, **entries):
        return self.fill("Earlier findings", finding.label, Answer=answer, **entries)

    @property
    def content(self):
        saved = BytesIO()
        self.book.save(saved)
        return saved.getvalue()
