from typing import Any

from django.db import migrations
from django.utils import timezone


def have_stakes_weighed(apps: Any, schema_editor: Any) -> None:
    """The next sweep rebuilds `Current`. It adds no assessment, since no result changes."""
    assessed = apps.get_model("assessments", "Current").objects.values("finding__location")
    locations = apps.get_model("plants", "Location").objects
    locations.filter(pk__in=assessed, stale_since=None).update(stale_since=timezone.now())


class Migration(migrations.Migration):
    dependencies = [("assessments", "0009_stakes")]

    operations = [migrations.RunPython(have_stakes_weighed, migrations.RunPython.noop)]
