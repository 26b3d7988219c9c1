"""Inputs that results rest on, but that no exported table holds.

An export names them in its `needs` column, and an import refuses a row until they are on record.
"""

from functools import cached_property

from django.db.models import QuerySet

from plants.models import LoadSpectrum, Location, LoggedDays, MaterialTest, Steel, Unit

LOGS, SPECTRUM, EVIDENCE = "logs", "spectrum", "evidence"
#: A list of results lacks the history, as it has only each finding's latest measurement.
HISTORY = "history"


class UnexportedInputs:
    """Which of these inputs are on record for some units. Each kind is queried once."""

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
