"""PostgreSQL cannot change a table in the transaction that fills it, so this stands apart."""

from typing import Any

from django.db import migrations, models


def copy_marks(apps: Any, schema_editor: Any) -> None:
    """Keep every mark on the history, and those on a cached status that may be untrue.

    Any audit event used to outdate the cached status, even one that changed no fact. The unit's
    history tells the two apart. That matters only to a row of an earlier method, which is compared
    and not shown.
    """
    dirty = apps.get_model("assessments.DirtyUnit")
    unrecorded = apps.get_model("assessments.UnrecordedChange").objects.all()
    dirty.objects.bulk_create(dirty(unit_id=each.unit_id, at=each.at) for each in unrecorded)
    history = apps.get_model("assessments.Knowledge").objects.filter(
        unit=models.OuterRef("unit"), made_up=False
    )
    since = history.filter(held_from__date__gte=models.OuterRef("first_day"))
    outdated = apps.get_model("assessments.Standing").objects.filter(
        ~models.Exists(history) | models.Exists(since) | models.Q(method_version="5"),
        unit__in=apps.get_model("assessments.UnplannedChange").objects.values("unit"),
    )
    unmarked = outdated.exclude(unit__in=dirty.objects.values("unit"))
    dirty.objects.bulk_create(dirty(unit_id=pk) for pk in unmarked.values_list("unit", flat=True))


class Migration(migrations.Migration):
    dependencies = [("assessments", "0008_dirty_units")]

    operations = [
        migrations.RunPython(copy_marks, migrations.RunPython.noop, elidable=True),
    ]
