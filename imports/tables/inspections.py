"""A table of completed inspections and bolt work."""

from django.utils.translation import gettext as _

from casefile.reading import Record as Row
from fracture.vocabulary import DutyKind
from imports.tables.draft import Draft
from imports.tables.logbook import Logbook
from imports.tables.needs import refuse_lacking
from imports.tables.register import Register, full_name
from inspections.models import Inspection
from inspections.services.inspections import right_for
from plants.dates import future_faults

REQUIRED = ("plant", "unit", "date")


def draft_inspections(draft: Draft, register: Register) -> None:
    logbook = Logbook(register, draft)
    entered: dict[int, tuple[Inspection, list[Row]]] = {}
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
        entered.setdefault(id(inspection), (inspection, []))[1].append(row)
    for inspection, its_rows in entered.values():
        _take_methods(draft, inspection, its_rows)
        is_new = inspection.pk is None
        draft.count(*its_rows, created=is_new, updated=not is_new and inspection in draft.edits)
        for row in its_rows if is_new or inspection in draft.edits else ():
            refuse_lacking(draft, row, register.unexported.of_unit(inspection.unit))


def _take_methods(draft: Draft, inspection: Inspection, rows: list[Row]) -> None:
    """An inspection of several days has all their methods. An empty cell erases nothing."""
    values: dict[str, str | bool] = {}
    methods = dict.fromkeys(each for row in rows for each in row.values.get("method", ()))
    if methods and set(methods) != set(inspection.methods):
        values["method"] = "+".join(methods)
    painted = [row.values["painted"] for row in rows if "painted" in row.values]
    if painted and any(painted) != inspection.painted:
        values["painted"] = any(painted)
    if values and inspection.by_checklist:
        message = _("These inspections have a checklist, and keep their methods: %(names)s.")
        draft.notice(message, f"{inspection} ({full_name(inspection.unit)})")
    else:
        draft.change(inspection, values, rows[0])
