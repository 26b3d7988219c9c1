"""One table of dirty units takes the place of two."""

from django.db import migrations, models
from django.utils import timezone


class Migration(migrations.Migration):
    dependencies = [("assessments", "0007_jobs")]

    operations = [
        migrations.CreateModel(
            name="DirtyUnit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(default=timezone.now)),
                ("unit", models.ForeignKey("plants.unit", models.PROTECT, related_name="+")),
            ],
        ),
    ]
