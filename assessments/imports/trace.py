"""What an import did to records that were there before it, kept so that it can be undone."""

from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

from django.db import models

from accounts.models.base import ImportableRecord
from assessments.imports.draft import TABLES, Draft
from assessments.models import Import
from plants.models import Steel

_MODELS = {name: model for model, name in TABLES.items()}


class Change(NamedTuple):
    model: type[ImportableRecord]
    pk: int
    #: The one that the import left it at.
    version: int
    before: dict[str, Any]

    def old_values(self) -> dict[str, Any]:
        return {name: _typed(value) for name, value in self.before.items()}


def trace_of(draft: Draft) -> dict[str, Any]:
    """Call it before the edits are saved."""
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
    return {"edits": edits, "digests": digests, "decisions": []}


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
