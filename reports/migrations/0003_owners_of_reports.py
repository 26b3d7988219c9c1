from typing import Any

from django.db import migrations, models


def name_owners(apps: Any, _schema_editor: Any) -> None:
    units = apps.get_model("plants", "Unit").objects.filter(pk=models.OuterRef("unit"))
    owner = models.Subquery(units.values("plant__organisation"))
    apps.get_model("reports", "Report").objects.update(organisation=owner)


class Migration(migrations.Migration):
    dependencies = [("reports", "0002_report_life")]
    operations = [migrations.RunPython(name_owners, migrations.RunPython.noop)]
