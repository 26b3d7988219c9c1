"""A made-up edit that puts a date later, for the regulator to find."""

from accounts.models import User
from plants.models import Unit
from plants.services.units import update_unit


def add_easings(planner: User) -> None:
    """It shortens an interval and takes that back, so the fleet stands as it did."""
    units = Unit.objects.filter(interval_years=None, inspections__completed=True)
    if unit := units.order_by("pk").first():
        for years, reason in (
            (2, "Made up: vibration was reported at part load."),
            (None, "Made up: the vibration came from a loose sensor, not from the stay ring."),
        ):
            update_unit(actor=planner, unit=unit, values={"interval_years": years}, reason=reason)
