from plants.models.locations import Location
from plants.models.plants import Grant, Plant
from plants.models.steels import Steel
from plants.models.units import CounterReading, Unit

__all__ = ["CounterReading", "Grant", "Location", "Plant", "Steel", "Unit"]
