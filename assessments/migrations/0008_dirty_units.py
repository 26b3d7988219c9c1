"""One table of dirty units takes the place of two."""

from typing import Any

from django.db import migrations, models


def keep_outdated_status(apps: Any, schema_editor: Any) -> None:
    """Mark a unit dirty unless its history shows that its cached status is still true.

    Any audit event used to outdate the cached status, even one that changed no fact.
    """
    history = apps.get_model("assessments.Knowledge").objects.filter(
        unit=models.OuterRef("unit"), made_up=False
    )
    since = history.filter(held_from__date__gte=models.OuterRef("first_day"))
    outdated = apps.get_model("assessments.Standing").objects.filter(
        ~models.Exists(history) | models.Exists(since),
        unit__in=apps.get_model("assessments.UnplannedChange").objects.values("unit"),
    )
    dirty = apps.get_model("assessments.DirtyUnit")
    unmarked = outdated.exclude(unit__in=dirty.objects.values("unit"))
    dirty.objects.bulk_create(dirty(unit_id=pk) for pk in unmarked.values_list("unit", flat=True))


class Migration(migrations.Migration):
    dependencies = [("assessments", "0007_jobs")]

    operations = [
        migrations.RenameModel("UnrecordedChange", "DirtyUnit"),
        migrations.RunPython(keep_outdated_status, migrations.RunPython.noop),
    ]
