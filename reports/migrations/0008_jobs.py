from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("reports", "0007_moved_models"),
    ]

    operations = [
        migrations.RemoveField(
            model_name="report",
            name="heartbeat",
        ),
        migrations.RemoveField(
            model_name="report",
            name="progress",
        ),
        migrations.AddField(
            model_name="report",
            name="attempted_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="report",
            name="attempts",
            field=models.PositiveSmallIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="report",
            name="claim",
            field=models.UUIDField(null=True),
        ),
        migrations.AddField(
            model_name="report",
            name="next_attempt_at",
            field=models.DateTimeField(null=True),
        ),
    ]
