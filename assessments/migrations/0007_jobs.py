from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("assessments", "0006_moved_models"),
    ]

    operations = [
        migrations.RemoveField(
            model_name="riskpart",
            name="heartbeat",
        ),
        migrations.AddField(
            model_name="riskpart",
            name="attempted_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="riskpart",
            name="attempts",
            field=models.PositiveSmallIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="riskpart",
            name="claim",
            field=models.UUIDField(null=True),
        ),
        migrations.AddField(
            model_name="riskpart",
            name="next_attempt_at",
            field=models.DateTimeField(null=True),
        ),
    ]
