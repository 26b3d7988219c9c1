from datetime import date
from math import pi

from fracture import Flaw, Method, Turbine, Zone, assess
from tests.fracture.reference import scipy_cycles

USUAL = {
    "turbine": Turbine.FRANCIS,
    "zone": Zone.A,
    "inspected": date(2025, 1, 1),
    "thickness_mm": 50,
    "length_mm": 40,
    "depth_mm": 4,
    "method": (Method.UT,),
    "yield_mpa": 355,
    "stress_mpa": 200,
}


def crack(**changes):
    flaw = Flaw(**USUAL | changes)
    return flaw, assess([flaw])[0]


def life(depth=4, half=20, stress=200, bending=0, ctod=0.5, kmat=None, wall=50, final=None):
    """By scipy, with the design curve written out."""
    ratio = (stress + bending) / 355 + 0.25
    tolerable = ctod * 210_000 / (2 * pi * 355 * (ratio - 0.25))
    if kmat:
        tolerable = 1000 * (kmat / (ratio * 355)) ** 2 / (2 * pi)
    return scipy_cycles(
        depth, half, wall, stress, bending, 1e-12, 3, final or 0.8 * wall, tolerable
    )
