"""The made-up fleet that the benchmarks of the service share."""

import random

FINDINGS_A_UNIT = 20
UNITS_A_PLANT = 5
PLANT_PREFIX = "Made-up plant"

_HEADER = (
    "id,plant,unit,turbine,commissioned,inspected,location,zone,thickness_mm,steel,method,"
    "length_mm,depth_mm,position_mm,starts_per_year"
)


def findings_file(units: int) -> str:
    """Two findings to a location. One in 20 is large."""
    chance = random.Random(1)
    rows = [_HEADER]
    for n in range(units * FINDINGS_A_UNIT):
        plant, unit = divmod(n // FINDINGS_A_UNIT, UNITS_A_PLANT)
        depth = chance.uniform(8, 18) if chance.random() < 0.05 else chance.uniform(0.5, 1.2)
        rows.append(
            f"F{n},{PLANT_PREFIX} {plant},G{unit},francis,1975,2025-06-12,Weld {n // 2},A,50,"
            f"TTStE36,UT,{depth * 4:.1f},{depth:.1f},{100 + n % 2 * 500},300"
        )
    return "\n".join(rows)
