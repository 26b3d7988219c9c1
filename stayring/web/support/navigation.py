"""The links at the top of every page, and the trail that leads to a record."""

from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import Organisation, User
from accounts.roles import Right
from plants.models import Unit
from stayring.uploads.access import owners_open_to

Crumbs = list[tuple[str, str]]


def unit_crumbs(unit: Unit) -> Crumbs:
    """Names and addresses from the fleet down to the unit, for a template's `crumbs`."""
    return [
        (_("Fleet"), reverse("fleet")),
        (unit.plant.name, reverse("plant", args=[unit.plant_id])),
        (unit.name, reverse("unit", args=[unit.pk])),
    ]


def navigation(request: HttpRequest) -> dict[str, Any]:
    """A context processor. The links are worked out only if the page shows them."""

    def links() -> Crumbs:
        user = request.user
        if not isinstance(user, User):
            return []
        shown = [
            (_("Fleet"), "fleet"),
            (_("Findings"), "findings"),
            (_("Schedule"), "schedule"),
            (_("Outages"), "outages"),
            (_("Reports"), "reports"),
            (_("Oversight"), "oversight"),
            (_("Tools"), "tools"),
        ]
        if may_import():
            shown.append((_("Imports"), "imports"))
        if Organisation.objects.visible_to(user, Right.ADMINISTER).exists():
            shown.append((_("People"), "people"))
        return [(text, reverse(name)) for text, name in shown]

    def may_import() -> bool:
        return isinstance(request.user, User) and owners_open_to(request.user).exists()

    return {"navigation": links, "may_import": may_import}
