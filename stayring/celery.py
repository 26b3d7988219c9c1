"""The Celery app. Tasks carry only ids: what is left to do is kept in the database."""

import os
import sys

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "stayring.settings")

_import_path = sys.path.copy()
app = Celery("stayring")
# Celery puts the working folder first, where any stray .py file would be imported as ours.
sys.path[:] = _import_path
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
# The current app is kept for each thread, and the web server's threads need it too.
app.set_default()
