"""A made-up load spectrum."""

from accounts.models import User
from casefile.spectrum import typed_spectrum
from plants.models import Unit
from plants.services.spectra import add_spectrum

_COUNTS_BY_PERCENT = {2: 400_000, 5: 60_000, 10: 8_000, 20: 600, 40: 20}


def add_load_spectrum(engineer: User) -> None:
    rows = [{"range_percent": size, "count": n} for size, n in _COUNTS_BY_PERCENT.items()]
    if unit := Unit.objects.filter(findings__isnull=False).last():
        spectrum = typed_spectrum("A year of regulating (made up)", 400, rows)
        add_spectrum(actor=engineer, unit=unit, spectrum=spectrum)
