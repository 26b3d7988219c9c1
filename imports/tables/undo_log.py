"""What an import did to older records. It is kept in `Import.trace`, so that it can be undone."""

from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

from django.db import models

from core.models import ImportableRecord
from imports.models import Import
from imports.tables.draft import TABLES, Draft
from plants.models import Steel

_MODELS = {name: model for model, name in TABLES.items()}


class Change(NamedTuple):
    model: type[ImportableRecord]
    pk: int
    #: The version at which the import left the record.
    version: int
    before: dict[str, Any]

    def old_values(self) -> dict[str, Any]:
        return {name: _typed(value) for name, value in self.before.items()}


def trace_of(draft: Draft) -> dict[str, Any]:
    """The undo log of a draft. Call this before the edits are saved."""
    edits = [
        [
            TABLES[type(record)],
            record.pk,
            record.version + 1,
            {name: _plain(old) for name, (old, _new) in edit.changes.items()},
        ]
        for record, edit in draft.edits.items()
    ]
    digests = [[measurement.pk, old] for measurement, old in draft.digested.items()]
    left = [[sorted(names), rows] for names, rows in draft.left_to_register.items()]
    return {"edits": edits, "digests": digests, "decisions": [], "left_to_register": left}


def left_to_register(file_id: int) -> dict[int, list[str]] | None:
    """The columns that a file stated and its measurements did not keep, by row number.

    Returns None for a table that was imported before this was noted: its rows may have stated any.
    """
    record = Import.objects.filter(file=file_id).first()
    if record is None or "field_sheet" in record.options:
        return {}
    left = (record.trace or {}).get("left_to_register")
    return None if left is None else {row: names for names, rows in left for row in rows}


def work_of(record: Import) -> list[tuple[str, int]]:
    """The welds and searches that the import added, each as its model's name and its id."""
    return [(name, pk) for name, pk in (record.trace or {}).get("work", ())]


def changes_of(record: Import) -> Iterator[Change]:
    for table, *rest in record.trace["edits"] if record.trace else ():
        yield Change(_MODELS[table], *rest)


def _plain(value: Any) -> Any:
    if isinstance(value, models.Model):
        return {"steel": value.pk}
    return {"date": value.isoformat()} if isinstance(value, date) else value


def _typed(value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    if "date" in value:
        return date.fromisoformat(value["date"])
    return Steel.objects.get(pk=value["steel"])
