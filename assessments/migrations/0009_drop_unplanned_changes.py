"""PostgreSQL cannot change tables in the transaction that filled them, so this stands apart."""

from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("assessments", "0008_dirty_units")]

    operations = [migrations.DeleteModel("UnplannedChange")]
