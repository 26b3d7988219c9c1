from accounts.roles import COMMAND_LINE
from casefile.spectrum import typed_spectrum
from plants.services.spectra import add_spectrum
from tests.stayring.access.routes import MEMBERS, REGISTRARS, SIGNED_IN, Route, form

STATED = {"name": "Made up", "starts": 100, "rows": [{"range_percent": 10, "count": 50}]}
TYPED = STATED | {"rows": "range_percent,count\n10,50"}


def add_one(cast, world):
    spectrum = typed_spectrum(**STATED)
    world.spectrum = add_spectrum(actor=COMMAND_LINE, unit=world.unit, spectrum=spectrum)


class OfUnit(Route):
    def data(self, world):
        return {**STATED, "unit": world.unit.pk}


ADD, WHY = {"prepare": add_one}, {"reason": "Another unit's"}
ROUTES = [
    Route("GET", "unit-spectrum", MEMBERS, "unit.pk", **ADD),
    Route("GET", "spectrum", MEMBERS, "spectrum.pk", **ADD),
    *form("spectrum-new", REGISTRARS, "unit.pk", TYPED),
    *form("spectrum-void", REGISTRARS, "spectrum.pk", WHY, **ADD),
    Route("GET", "api:load-spectra-list", SIGNED_IN, **ADD),
    Route("GET", "api:load-spectra-detail", MEMBERS, "spectrum.pk", **ADD),
    Route("POST", "api:load-spectra-void", REGISTRARS, "spectrum.pk", body=WHY, **ADD),
    OfUnit("POST", "api:load-spectra-list", REGISTRARS),
    OfUnit("POST", "api:load-spectra-preview", REGISTRARS),
]
