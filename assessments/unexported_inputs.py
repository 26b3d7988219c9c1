"""What results rest on and no table holds. An export names it, and an import asks for it."""

from functools import cached_property

from django.db.models import QuerySet

from plants.models import LoadSpectrum, Location, LoggedDays, MaterialTest, Steel, Unit

LOGS, SPECTRUM, EVIDENCE = "logs", "spectrum", "evidence"
#: A list of results has only each finding's latest measurement.
HISTORY = "history"


class UnexportedInputs:
    """What is on record for some units."""

    def __init__(self, units: QuerySet[Unit]) -> None:
        self._units = units.values("pk")

    def of_unit(self, unit: Unit) -> list[str]:
        return [LOGS] if unit.pk in self._logged else []

    def of_flaw(self, unit: Unit, location: Location, steel: Steel | None) -> list[str]:
        tested = location.pk in self._tested_locations or (
            steel and steel.pk in self._tested_steels
        )
        has = {SPECTRUM: unit.pk in self._with_spectrum, EVIDENCE: tested}
        return [*self.of_unit(unit), *(name for name in has if has[name])]

    @cached_property
    def _logged(self) -> set[int]:
        return set(LoggedDays.objects.filter(unit__in=self._units).values_list("unit", flat=True))

    @cached_property
    def _with_spectrum(self) -> set[int]:
        spectra = LoadSpectrum.objects.live().filter(unit__in=self._units)
        return set(spectra.values_list("unit", flat=True))

    @cached_property
    def _tested_locations(self) -> set[int]:
        tests = MaterialTest.objects.live().filter(locations__unit__in=self._units)
        return set(tests.values_list("locations", flat=True))

    @cached_property
    def _tested_steels(self) -> set[int]:
        return set(MaterialTest.objects.live().exclude(steel=None).values_list("steel", flat=True))
