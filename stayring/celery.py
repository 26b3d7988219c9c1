"""The Celery app. Tasks carry only ids: what is left to do is kept in the database."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "stayring.settings")

app = Celery("stayring")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
# The current app is kept for each thread, and the web server's threads need it too.
app.set_default()
