"""The units whose cracks have come back, or outrun the model."""

from collections.abc import Collection
from typing import NamedTuple

from assessments.models import Current


class GrowthFlags(NamedTuple):
    """Whether any of a unit's cracks has each flag."""

    too_fast: bool = False
    recurring: bool = False


def growth_flags(unit_ids: Collection[int]) -> dict[int, GrowthFlags]:
    """For those of the units that have a flag."""
    rows = Current.objects.filter(
        Current.GROWTH_FLAGGED, unit__in=unit_ids, finding__voided_at=None
    )
    found: dict[int, GrowthFlags] = {}
    for unit_id, fast, back in rows.values_list("unit", "too_fast", "recurring").distinct():
        so_far = found.get(unit_id, GrowthFlags())
        found[unit_id] = GrowthFlags(so_far.too_fast or fast, so_far.recurring or back)
    return found
