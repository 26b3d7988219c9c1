import logging
from functools import lru_cache
from importlib import import_module
from typing import Any

from django.apps import AppConfig
from django.conf import settings
from django.db.backends.signals import connection_created
from django.utils.translation import gettext

from casefile.translation import use_translator
from core.lookups import register_lookups


class StayringConfig(AppConfig):
    name = "stayring"

    def ready(self) -> None:
        # A process speaks one language, and Django's look-up of it outweighed making a sentence.
        use_translator(lru_cache(maxsize=8192)(gettext))
        connection_created.connect(_without_jit)
        register_lookups()
        if settings.STAYRING_LOG_FORMAT == "json":
            # Or a warning would be printed among the lines of JSON.
            logging.captureWarnings(True)
        # Loaded here, not with the package, so that `assess` starts without Celery.
        import_module("stayring.celery")
        import_module("stayring.operations.checks")
        import_module("stayring.operations.sweeps")


def _without_jit(connection: Any, **_signal: Any) -> None:
    """PostgreSQL would take longer to compile a query with many joins than to run it."""
    if connection.vendor == "postgresql":
        connection.connection.execute("SET jit = off")
