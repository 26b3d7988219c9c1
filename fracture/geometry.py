"""A pressure part as its drawing gives it. `fracture.loads.stress` turns that into a stress."""

from dataclasses import dataclass
from enum import StrEnum


class StressFormula(StrEnum):
    PIPE = "pipe"
    BEND = "bend"
    SPIRAL_CASE = "spiral_case"


@dataclass(frozen=True, slots=True, kw_only=True)
class Geometry:
    """A part under its highest head. A dimension that its formula does not use stays at 0."""

    formula: StressFormula
    head_m: float
    diameter_mm: float = 0.0
    angle_deg: float = 0.0
    section_radius_mm: float = 0.0
    centre_radius_mm: float = 0.0
    submergence_m: float = 0.0
