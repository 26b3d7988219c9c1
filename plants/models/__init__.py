from plants.models.evidence import MaterialTest
from plants.models.locations import Location
from plants.models.outages import Outage
from plants.models.plants import Grant, Plant
from plants.models.steels import Steel
from plants.models.units import CounterReading, Unit

__all__ = [
    "CounterReading",
    "Grant",
    "Location",
    "MaterialTest",
    "Outage",
    "Plant",
    "Steel",
    "Unit",
]
