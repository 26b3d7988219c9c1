"""What a record leaves empty is what its finding last stated."""

from collections.abc import Mapping
from typing import Any

from fracture.evidence import TOUGHNESS_FIELDS
from fracture.flaw import NUMBER_FIELDS

_OF_THE_SITE: tuple[str, ...] = (
    "position_mm",
    "zone",
    "component",
    "thickness_mm",
    "steel",
    "stress_mpa",
    "stress_range_mpa",
    "bending_mpa",
    "stress_relieved",
    "prestress_removed",
    "temperature_c",
    "starts_per_year",
)
_OF_THE_STEEL = ("yield_mpa", "tensile_mpa", *TOUGHNESS_FIELDS)
#: Each record measures these anew. Any other number of a flaw is taken to be of the site.
_SIZES = ("length_mm", "depth_mm", "ligament_mm")
_NAMED = {*_OF_THE_SITE, *_OF_THE_STEEL, *_SIZES}
_OF_THE_SITE += tuple(name for name in NUMBER_FIELDS if name not in _NAMED)
#: The engine takes the best kind of these, so an old one could hide a new and poorer one.
RANKED_TOUGHNESS = frozenset({"ctod_mm", "kmat", "t0_c", "t27j_c"})


def last_stated(before: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    """The values of the record before that stand in for those missing from `own`.

    >>> last_stated({"steel": "S355", "kmat": 90, "length_mm": 9}, {"t27j_c": 0})
    {'steel': 'S355'}
    """
    names = _OF_THE_SITE
    if "steel" not in own or before.get("steel") == own["steel"]:
        names += _OF_THE_STEEL
    superseded = set(RANKED_TOUGHNESS if RANKED_TOUGHNESS & own.keys() else ())
    if own.get("repair_weld"):
        # The repair came after the part's heat treatment.
        superseded.add("stress_relieved")
    return {
        name: before[name]
        for name in names
        if name in before and name not in own and name not in superseded
    }
