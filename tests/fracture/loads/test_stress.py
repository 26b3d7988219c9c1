import math
import random

import pytest

from fracture import loads

SHELL = {"section_radius_mm": 1000, "centre_radius_mm": 4000, "thickness_mm": 40, "angle_deg": 0}


def test_the_spiral_cases_pull_is_vertical_nearest_the_shaft():
    load = loads.spiral_case_load(4, **SHELL)
    assert (load.horizontal_n_per_mm, load.vertical_n_per_mm) == pytest.approx((0, 14_000 / 3))


def test_the_pull_balances_the_water_on_the_ring_between_it_and_the_crown():
    draw = random.Random(7)
    for _ in range(200):
        pressure, radius = draw.uniform(0.5, 8), draw.uniform(300, 3000)
        centre, angle = radius * draw.uniform(1.2, 5), draw.uniform(0, 89)
        sizes = {"section_radius_mm": radius, "centre_radius_mm": centre, "angle_deg": angle}
        load = loads.spiral_case_load(pressure, **SHELL | sizes)
        inner = centre - radius * math.cos(math.radians(angle))
        water = pressure * math.pi * (centre**2 - inner**2)
        assert load.vertical_n_per_mm * 2 * math.pi * inner == pytest.approx(water)
        slope = load.horizontal_n_per_mm / load.vertical_n_per_mm
        assert math.degrees(math.atan(slope)) == pytest.approx(angle)


@pytest.mark.parametrize(
    "call",
    [
        lambda: loads.mitre_factor(20.01),
        lambda: loads.mitre_factor(-1),
        lambda: loads.mitre_factor(math.nan),
        lambda: loads.water_pressure_mpa(0),
        lambda: loads.water_pressure_mpa(math.inf),
        lambda: loads.water_pressure_mpa(100, rise_percent=21),
        lambda: loads.water_pressure_mpa(100, submergence_m=-1),
        lambda: loads.pipe_stress_mpa(4, 1.5, 40),
        lambda: loads.pipe_stress_mpa(4, 1500, 0),
        lambda: loads.spiral_case_load(4, **SHELL | {"angle_deg": 91}),
        lambda: loads.spiral_case_load(4, **SHELL | {"centre_radius_mm": 1000}),
    ],
)
def test_ranges_are_enforced(call):
    with pytest.raises(ValueError, match=r"must|thicker"):
        call()
