from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("reports", "0003_owners_of_reports")]
    operations = [
        migrations.AlterField(
            model_name="report",
            name="organisation",
            field=models.ForeignKey(
                on_delete=models.PROTECT, related_name="reports", to="accounts.organisation"
            ),
        )
    ]
