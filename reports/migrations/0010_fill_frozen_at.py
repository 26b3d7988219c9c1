from typing import Any

from django.db import migrations, models


def frozen_when_drafted(apps: Any, schema_editor: Any) -> None:
    apps.get_model("reports", "Report").objects.update(frozen_at=models.F("created_at"))


class Migration(migrations.Migration):
    dependencies = [
        ("reports", "0009_frozen_later"),
    ]

    operations = [
        migrations.RunPython(frozen_when_drafted, migrations.RunPython.noop, elidable=True),
    ]
