from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("uploads", "0002_moved_models"),
    ]

    operations = [
        migrations.RemoveField(
            model_name="logupload",
            name="claimed_at",
        ),
        migrations.RemoveField(
            model_name="logupload",
            name="per_cent",
        ),
        migrations.RemoveField(
            model_name="upload",
            name="claimed_at",
        ),
        migrations.AddField(
            model_name="logupload",
            name="attempted_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="logupload",
            name="claim",
            field=models.UUIDField(null=True),
        ),
        migrations.AddField(
            model_name="logupload",
            name="next_attempt_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="upload",
            name="attempted_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="upload",
            name="claim",
            field=models.UUIDField(null=True),
        ),
        migrations.AddField(
            model_name="upload",
            name="next_attempt_at",
            field=models.DateTimeField(null=True),
        ),
    ]
