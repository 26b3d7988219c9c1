from django.apps import AppConfig


class AssessmentsConfig(AppConfig):
    name = "assessments"

    def ready(self) -> None:
        from accounts.audit import events_appended
        from accounts.writing import adding, editing
        from assessments.easing_guard import on_adding, on_editing
        from assessments.planning.dirty_units import on_events_appended
        from assessments.tasks import on_locations_outdated
        from plants.staleness import locations_outdated

        locations_outdated.connect(on_locations_outdated)
        events_appended.connect(on_events_appended)
        editing.connect(on_editing)
        adding.connect(on_adding)
