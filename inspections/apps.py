from django.apps import AppConfig


class InspectionsConfig(AppConfig):
    name = "inspections"

    def ready(self) -> None:
        from accounts.writing import record_voided
        from inspections.services.coverage import reopen_if_unproven

        record_voided.connect(reopen_if_unproven)
