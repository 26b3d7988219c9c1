"""`{% evidence_card holder %}`: a steel's or a location's evidence, and which piece is used."""

from typing import Any

from django import template
from django.urls import reverse

from plants.models import Location, Steel
from stayring.web.plants.material_tests.access import may_keep
from stayring.web.plants.material_tests.choice import choice_for_location, choice_for_steel

register = template.Library()


@register.inclusion_tag("plants/material_tests/card.html", takes_context=True)
def evidence_card(context: template.Context, holder: Steel | Location) -> dict[str, Any]:
    if isinstance(holder, Steel):
        choice, adding = choice_for_steel(holder), "steel-evidence-new"
    else:
        choice, adding = choice_for_location(holder), "location-evidence-new"
    may_add = not holder.voided_at and may_keep(context["request"].user, holder)
    return {
        "choice": choice,
        "of_steel": isinstance(holder, Steel),
        "voided": holder.material_tests.exclude(voided_at=None).only("name"),
        "add": reverse(adding, args=[holder.pk]) if may_add else "",
    }
