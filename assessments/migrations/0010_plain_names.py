"""Four models get plainer names and keep their tables. The old tables of marks go."""

from django.db import migrations, models

NEW_NAMES = {
    "Current": "CurrentResult",
    "Knowledge": "UnitHistory",
    "Standing": "CachedStatus",
    "StandingDuty": "CachedDuty",
}


class Migration(migrations.Migration):
    dependencies = [("assessments", "0009_fill_dirty_units")]

    operations = [
        migrations.DeleteModel("UnplannedChange"),
        migrations.DeleteModel("UnrecordedChange"),
        migrations.SeparateDatabaseAndState(
            state_operations=[
                *(
                    migrations.AlterModelTable(old, f"assessments_{old.lower()}")
                    for old in NEW_NAMES
                ),
                *(migrations.RenameModel(old, new) for old, new in NEW_NAMES.items()),
                migrations.AlterField(
                    "CachedStatus",
                    "unit",
                    models.OneToOneField(
                        "plants.unit",
                        models.PROTECT,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                    ),
                ),
            ]
        ),
    ]
