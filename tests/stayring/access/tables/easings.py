from accounts.roles import COMMAND_LINE
from assessments.models import Easing
from plants.services.units import update_unit
from tests.stayring.access.routes import MEMBERS, SIGNED_IN, Route


def undo_a_short_interval(cast, world):
    for years in (1, None):
        values = {"interval_years": years}
        update_unit(actor=COMMAND_LINE, unit=world.unit, values=values, reason="Reviewed")
    world.easing = Easing.objects.filter(unit_id=world.unit.pk).first()


ADD = {"prepare": undo_a_short_interval}
ROUTES = [
    Route("GET", "easings", SIGNED_IN, **ADD),
    Route("GET", "easings-export", SIGNED_IN, **ADD),
    Route("GET", "api:easings-list", SIGNED_IN, **ADD),
    Route("GET", "api:easings-detail", MEMBERS, "easing.pk", **ADD),
]
