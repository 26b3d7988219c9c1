from django.apps import AppConfig


class AssessmentsConfig(AppConfig):
    name = "assessments"

    def ready(self) -> None:
        from assessments.tasks import on_locations_outdated
        from plants.staleness import locations_outdated

        locations_outdated.connect(on_locations_outdated)
