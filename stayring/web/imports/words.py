from collections.abc import Mapping

from django.urls import reverse
from django.utils.translation import gettext as _

from stayring.web.common.navigation import Crumbs


def crumbs() -> Crumbs:
    return [(_("Imports"), reverse("imports"))]


def outcomes() -> dict[str, str]:
    """What can become of a row."""
    return {
        "created": _("New"),
        "updated": _("Changed"),
        "unchanged": _("Unchanged"),
        "skipped": _("Skipped"),
    }


def made(counts: Mapping[str, int]) -> list[tuple[str, int]]:
    """In the register's order, which a database does not keep in JSON."""
    words = {
        "plants": _("Plants"),
        "units": _("Units"),
        "steels": _("Steels"),
        "locations": _("Locations"),
        "inspections": _("Inspections"),
        "findings": _("Findings"),
        "measurements": _("Measurements"),
        "readings": _("Counter readings"),
    }
    names = [name for name in dict.fromkeys([*words, *counts]) if name in counts]
    return [(words.get(name, name.capitalize()), counts[name]) for name in names]
