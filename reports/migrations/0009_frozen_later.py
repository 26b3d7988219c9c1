import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_fill_account_columns"),
        ("reports", "0008_jobs"),
    ]

    operations = [
        migrations.AddField(
            model_name="report",
            name="dossier_file",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="accounts.storedfile",
            ),
        ),
        migrations.AddField(
            model_name="report",
            name="frozen_at",
            field=models.DateTimeField(default=django.utils.timezone.now, null=True),
        ),
    ]
