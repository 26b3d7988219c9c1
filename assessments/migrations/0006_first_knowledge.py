from typing import Any

from django.db import migrations


def note_existing_units(apps: Any, schema_editor: Any) -> None:
    """An older store's record begins now."""
    note = apps.get_model("assessments", "UnrecordedChange")
    units = apps.get_model("plants", "Unit").objects.values_list("pk", flat=True)
    note.objects.bulk_create([note(unit_id=pk) for pk in units], batch_size=1000)


class Migration(migrations.Migration):
    dependencies = [("assessments", "0005_knowledge")]

    operations = [migrations.RunPython(note_existing_units, migrations.RunPython.noop)]
