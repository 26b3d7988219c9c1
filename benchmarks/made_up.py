"""The made-up fleets that the benchmarks of the service share."""

import random

FINDINGS_A_UNIT = 20
UNITS_A_PLANT = 5
PLANT_PREFIX = "Made-up plant"

HEADER = (
    "id,plant,unit,turbine,commissioned,inspected,location,zone,thickness_mm,steel,method,"
    "length_mm,depth_mm,position_mm,starts_per_year"
)


def findings_file(units: int) -> str:
    """Two findings to a location. One in 20 is large."""
    chance = random.Random(1)
    rows = [HEADER]
    for n in range(units * FINDINGS_A_UNIT):
        plant, unit = divmod(n // FINDINGS_A_UNIT, UNITS_A_PLANT)
        depth = chance.uniform(8, 18) if chance.random() < 0.05 else chance.uniform(0.5, 1.2)
        rows.append(
            f"F{n},{PLANT_PREFIX} {plant},G{unit},francis,1975,2025-06-12,Weld {n // 2},A,50,"
            f"TTStE36,UT,{depth * 4:.1f},{depth:.1f},{100 + n % 2 * 500},300"
        )
    return "\n".join(rows)


def growing_cracks_file(findings: int) -> str:
    """A hundred findings to a unit, and two to a location. Most are large enough to need work."""
    chance = random.Random(1)
    rows = (
        f"F{n},Plant {n // 400},G{n // 100 % 4},francis,1975,2025-06-12,Weld {n // 2},A,50,"
        f"TTStE36,UT,{chance.uniform(5, 70):.1f},{chance.uniform(1, 18):.1f},"
        f"{chance.uniform(0, 900):.0f},300"
        for n in range(findings)
    )
    return "\n".join([HEADER, *rows])
