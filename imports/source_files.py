"""The files that records were imported from, for the records' histories."""

from collections.abc import Collection
from datetime import datetime

from django.db.models import Count, QuerySet

from accounts.models import Actor
from imports.models import Import
from inspections.models import Finding, Measurement
from plants.models import Plant, Steel, Unit
from reports.audit.visibility import events_visible_to


def imported_measurements(finding: Finding) -> QuerySet[Measurement]:
    """Those of the finding's measurements that came from a file, the latest first."""
    return finding.measurements.exclude(source_file=None).select_related("source_file").reverse()


def measurements_by_file(record: Plant | Unit) -> list[tuple[datetime, str, str, int, int]]:
    """Each file's time, uploader, name and id, and how many measurements it brought there."""
    path = "finding__unit__plant" if isinstance(record, Plant) else "finding__unit"
    imported = Measurement.objects.filter(**{path: record}).exclude(source_file=None)
    files = imported.order_by().values_list(
        "source_file__created_at", "source_file__actor_name", "source_file__name", "source_file"
    )
    return list(files.annotate(Count("pk")))


def imports_by_file(reader: Actor, file_ids: Collection[int | None]) -> dict[int, int]:
    """The id of each file's import, if the reader may see that import."""
    imports = Import.objects.visible_to(reader).filter(file__in=file_ids)
    return dict(imports.values_list("file", "pk"))


def may_see_source(reader: Actor, steel: Steel) -> bool:
    """Plants share a steel, but the file that brought it may be another plant's."""
    source = Import.objects.filter(file=steel.source_file_id).values("pk")
    return events_visible_to(reader).filter(subject_type="import", subject_id__in=source).exists()
