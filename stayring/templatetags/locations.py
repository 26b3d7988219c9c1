from django import template

from casefile.fields import CONDITION_FIELDS
from plants.geometry import drawn_stress_mpa
from plants.models import Location
from stayring.web.common.fields import column_field
from stayring.web.common.forms import as_shown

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
