"""A table of completed inspections and bolt work."""

from assessments.imports.draft import Draft
from assessments.imports.logbook import Logbook
from assessments.imports.register import Register
from fracture.vocabulary import DutyKind
from inspections.services.inspections import right_for
from plants.dates import future_faults

REQUIRED = ("plant", "unit", "date")


def draft_inspections(draft: Draft, register: Register) -> None:
    logbook = Logbook(register, draft)
    rows = (row for row in draft.table.records if draft.has(row, REQUIRED))
    for row in draft.distinct(rows, (*REQUIRED, "duty", "inspection", "inspector")):
        duty = row.values.get("duty", DutyKind.NDT)
        unit = register.stored_unit(row)
        in_future = draft.refuse_for(row, future_faults("date", row.values["date"]))
        if unit is None or in_future or not register.allows(right_for(duty), unit, row):
            continue
        if logbook.was_voided(unit, duty, row, "date"):
            draft.count(row)
            continue
        inspection = logbook.enter(unit, duty, [row], "date", done=True)
        if "inspector" in row.values:
            draft.change(inspection, {"inspector": row.values["inspector"]}, row)
        is_new = inspection.pk is None
        draft.count(row, created=is_new, updated=not is_new and inspection in draft.edits)
