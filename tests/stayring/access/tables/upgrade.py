from assessments import tasks
from assessments.models import CurrentResult, MethodChange, StricterUnit
from plants.models import Location
from tests.stayring.access.routes import MEMBERS, SIGNED_IN, Route


def change_the_method(cast, world):
    CurrentResult.objects.update(verdict="accept", work="")
    Location.objects.update(assessed_method="4")
    tasks.sweep()
    world.change = MethodChange.objects.get(organisation=cast.owner)
    # An owner's method changes only once, so the units of a later world are not listed.
    world.stricter = StricterUnit.objects.filter(change=world.change).earliest("pk")


ADD = {"prepare": change_the_method}
ROUTES = [
    Route("GET", "stricter-units", SIGNED_IN, **ADD),
    Route("GET", "stricter-units-export", SIGNED_IN, **ADD),
    Route("GET", "api:stricter-units-list", SIGNED_IN, **ADD),
    Route("GET", "api:stricter-units-detail", MEMBERS, "stricter.pk", **ADD),
    Route("GET", "api:method-changes-list", SIGNED_IN, **ADD),
    Route("GET", "api:method-changes-detail", MEMBERS, "change.pk", **ADD),
]
