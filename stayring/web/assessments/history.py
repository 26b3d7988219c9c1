"""A record's history, the latest first: its audit events, and the files that it came from."""

import heapq
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from itertools import groupby
from typing import Any

from django.db import models
from django.db.models import Count, Q
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.models import Actor, AuditEvent
from imports.models import Import
from inspections.models import Finding, Measurement
from plants.models import Plant, Steel, Unit
from reports.audit.sentences import model_named, name_of, sentence
from reports.audit.visibility import bearing_on, events_at_plants_of, events_visible_to
from stayring.web.common.access import Request, visible
from stayring.web.common.navigation import Crumbs, unit_crumbs
from stayring.web.common.paging import page_of

_LONGEST_RUN = 5
#: The records whose history includes all beneath them: the event's column, and a measurement's.
_BENEATH: dict[type[models.Model], tuple[str, str]] = {
    Plant: ("plant_id", "finding__unit__plant"),
    Unit: ("unit_id", "finding__unit"),
    Finding: ("finding_id", "finding"),
}


@dataclass(frozen=True, slots=True)
class HistoryLine:
    at: datetime
    text: str
    #: The unit, in a plant's history.
    where: str = ""
    #: Who did what kind of thing, and why. A bulk edit's lines all have the same.
    deed: tuple[str, ...] = ()
    #: For an import: its file, the row in it, and its page if the reader may see that.
    file_id: int | None = None
    row: int | None = None
    link: str = ""


def condensed(lines: Iterable[HistoryLine]) -> Iterator[HistoryLine]:
    """A run of like lines within a minute, as a bulk edit leaves, becomes its first and a count."""
    for _key, run in groupby(lines, lambda line: (line.deed, f"{line.at:%F %R}")):
        first, *others = run
        if first.deed and len(others) >= _LONGEST_RUN:
            more = _("And %d more like it.") % len(others)
            yield replace(first, text=f"{first.text} {more}")
        else:
            yield from (first, *others)


class RecordHistory:
    """Can be counted and sliced, so it can be paged. The reader must be able to see the record."""

    def __init__(self, reader: Actor, record: models.Model) -> None:
        self.reader, self.record = reader, record
        within_a_plant = hasattr(record, "plant_path") and not isinstance(record, Plant)
        visible_to = events_at_plants_of if within_a_plant else events_visible_to
        self.events = visible_to(reader).filter(_concerning(record))

    def count(self) -> int:
        return self.events.count() + len(self._imports)

    def __getitem__(self, wanted: slice) -> list[HistoryLine]:
        # Each import can push an event down by one place, so start that many events earlier.
        skipped = max(0, (wanted.start or 0) - len(self._imports))
        events = self._lines(list(self.events[skipped : wanted.stop]))
        merged = heapq.merge(events, self._imports, key=lambda line: line.at, reverse=True)
        return list(merged)[(wanted.start or 0) - skipped : wanted.stop - skipped]

    def _lines(self, events: list[AuditEvent]) -> list[HistoryLine]:
        units: dict[int | None, str] = {}
        if isinstance(self.record, Plant):
            named = Unit.objects.filter(pk__in={event.unit_id for event in events})
            units.update(named.values_list("pk", "name"))
        return [
            HistoryLine(
                event.created_at,
                sentence(event, self.record),
                units.get(event.unit_id, ""),
                (event.actor_name, event.action, event.reason),
            )
            for event in events
        ]

    @cached_property
    def _imports(self) -> list[HistoryLine]:
        """An import writes no event for the rows that it creates."""
        record, lines = self.record, []
        if isinstance(record, Finding):
            imported = record.measurements.exclude(source_file=None).select_related("source_file")
            lines += [_imported(each, itself=False) for each in imported.reverse()]
        elif type(record) in _BENEATH:
            lines += _imported_beneath(record)
        if getattr(record, "source_file_id", None) and not self._came_for_another_plant():
            lines.append(_imported(record, itself=True))
        return sorted(_linked(lines, self.reader), key=lambda line: line.at, reverse=True)

    def _came_for_another_plant(self) -> bool:
        """Plants share a steel, but the name of the file that brought it may be another's."""
        if not isinstance(self.record, Steel):
            return False
        source = Import.objects.filter(file=self.record.source_file_id).values("pk")
        events = events_visible_to(self.reader)
        return not events.filter(subject_type="import", subject_id__in=source).exists()


def _linked(lines: list[HistoryLine], reader: Actor) -> Iterator[HistoryLine]:
    imports = Import.objects.visible_to(reader).filter(file__in={line.file_id for line in lines})
    pages = {file: reverse("import", args=[pk]) for file, pk in imports.values_list("file", "pk")}
    for line in lines:
        page = pages.get(line.file_id or 0, "")
        yield replace(line, link=f"{page}?row={line.row}" if page and line.row else page)


def _concerning(record: Any) -> Q:
    if isinstance(record, Plant):
        return bearing_on(record.pk)
    if beneath := _BENEATH.get(type(record)):
        return Q(**{beneath[0]: record.pk})
    concerning = Q(subject_type=record._meta.model_name, subject_id=record.pk)
    if hasattr(record, "plant_path"):
        # Whatever points straight at it, such as an inspection's measurements.
        for link in record._meta.related_objects:
            rows = link.related_model._base_manager.filter(**{link.field.name: record})
            kind = link.related_model._meta.model_name
            concerning |= Q(subject_type=kind, subject_id__in=rows.values("pk"))
    return concerning


def _imported(record: Any, *, itself: bool) -> HistoryLine:
    file = record.source_file
    parts = {
        "who": file.actor_name,
        "what": name_of(type(record), str(record), itself=itself),
        "file": file.name,
        "row": record.source_row,
    }
    if record.source_row is None:
        text = _("%(who)s imported %(what)s from %(file)s.")
    else:
        text = _("%(who)s imported %(what)s from %(file)s, row %(row)s.")
    return HistoryLine(file.created_at, text % parts, file_id=file.pk, row=record.source_row)


def _imported_beneath(record: models.Model) -> Iterator[HistoryLine]:
    beneath = Measurement.objects.filter(**{_BENEATH[type(record)][1]: record})
    files = (
        beneath.exclude(source_file=None)
        .order_by()
        .values_list(
            "source_file__created_at", "source_file__actor_name", "source_file__name", "source_file"
        )
    )
    for at, who, file, file_id, count in files.annotate(Count("pk")):
        text = ngettext(
            "%(who)s imported %(count)d measurement from %(file)s.",
            "%(who)s imported %(count)d measurements from %(file)s.",
            count,
        )
        yield HistoryLine(at, text % {"who": who, "count": count, "file": file}, file_id=file_id)


def history(request: Request, kind: str, pk: int) -> HttpResponse:
    model = model_named(kind)
    if model is None or not hasattr(model._default_manager, "visible_to"):
        raise Http404
    record = visible(request, model._default_manager.all(), pk)
    context = {
        "title": _("History of %s") % name_of(model, str(record), itself=False),
        "crumbs": crumbs_to(record),
        "page": page_of(request, RecordHistory(request.user, record)),
    }
    return render(request, "assessments/findings/history.html", context)


def crumbs_to(record: Any) -> Crumbs:
    if isinstance(record, Finding):
        own = (_("Finding %s") % record.label, reverse("finding", args=[record.pk]))
        return [*unit_crumbs(record.unit), own]
    if isinstance(record, Plant):
        return [(_("Fleet"), reverse("fleet")), (record.name, reverse("plant", args=[record.pk]))]
    unit = getattr(record, "unit", record)
    return unit_crumbs(unit) if isinstance(unit, Unit) else []
