"""Template tags for a location's conditions, and for a steel's or location's material tests."""

from typing import Any

from django import template
from django.urls import reverse

from casefile.fields import CONDITION_FIELDS
from plants.access import may_register
from plants.geometry import drawn_stress_mpa
from plants.models import Location, Steel
from plants.selectors import voided_material_tests
from stayring.web.common.fields import column_field
from stayring.web.common.forms import as_shown
from stayring.web.plants.material_tests.choice import choice_for_location, choice_for_steel

register = template.Library()
register.filter(drawn_stress_mpa)

_IN_COLUMNS = ("zone", "component", "thickness_mm", "steel", "yield_mpa", "stress_mpa")


@register.filter
def other_conditions(location: Location) -> str:
    """What a location states beyond the columns of its unit's table."""
    others = (name for name in CONDITION_FIELDS if name not in _IN_COLUMNS)
    stated = [
        (column_field(name), value)
        for name in others
        if (value := getattr(location, name)) is not None
    ]
    return "; ".join(f"{field.label}: {as_shown(field, value)}" for field, value in stated)


@register.inclusion_tag("plants/material_tests/card.html", takes_context=True)
def evidence_card(context: template.Context, holder: Steel | Location) -> dict[str, Any]:
    if isinstance(holder, Steel):
        choice, adding = choice_for_steel(holder), "steel-evidence-new"
    else:
        choice, adding = choice_for_location(holder), "location-evidence-new"
    may_add = not holder.voided_at and may_register(context["request"].user, holder)
    return {
        "choice": choice,
        "of_steel": isinstance(holder, Steel),
        "voided": voided_material_tests(holder),
        "add": reverse(adding, args=[holder.pk]) if may_add else "",
    }
