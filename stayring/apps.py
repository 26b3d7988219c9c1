from importlib import import_module

from django.apps import AppConfig
from django.utils.translation import gettext

from casefile.translation import use_translator


class StayringConfig(AppConfig):
    name = "stayring"

    def ready(self) -> None:
        use_translator(gettext)
        # Loaded here, not with the package, so that `assess` starts without Celery.
        import_module("stayring.celery")
        import_module("stayring.operations.checks")
        import_module("stayring.operations.sweeps")
