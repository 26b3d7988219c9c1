"""`{% latest_reports record %}`: a card with a unit's or an inspection's reports."""

import secrets
from typing import Any

from django import template

from inspections.models import Inspection
from plants.models import Unit
from stayring.web.reports.listing import listed

register = template.Library()

LATEST = 5


@register.inclusion_tag("reports/card.html", takes_context=True)
def latest_reports(context: template.Context, record: Unit | Inspection) -> dict[str, Any]:
    rows: Any = listed().filter(**{str(record._meta.model_name): record})
    return {
        "reports": rows.visible_to(context["request"].user).exclude(state="discarded")[:LATEST],
        "unit_id": record.place.unit_id,
    }


@register.simple_tag
def once_token() -> str:
    """Makes a double tap on a bare button count once."""
    return secrets.token_urlsafe(16)
