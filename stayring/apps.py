import logging
from functools import lru_cache
from importlib import import_module

from django.apps import AppConfig
from django.conf import settings
from django.utils.translation import gettext

from casefile.translation import use_translator


class StayringConfig(AppConfig):
    name = "stayring"

    def ready(self) -> None:
        # A process speaks one language, and Django's look-up of it outweighed making a sentence.
        use_translator(lru_cache(maxsize=8192)(gettext))
        if settings.STAYRING_LOG_FORMAT == "json":
            # Or a warning would be printed among the lines of JSON.
            logging.captureWarnings(True)
        # Loaded here, not with the package, so that `assess` starts without Celery.
        import_module("stayring.celery")
        import_module("stayring.operations.checks")
        import_module("stayring.operations.sweeps")
