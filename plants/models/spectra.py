from django.db import models
from django.utils.translation import gettext_lazy as _

from casefile.codec import SCHEMA, from_plain
from casefile.spectrum import Spectrum
from core.models import NAME_LENGTH, AccessScope, Record
from plants.models.plants import PlantRecordQuerySet
from plants.models.units import Unit


class LoadSpectrum(Record):
    """A unit's oscillations. It is never changed, and the latest that is not voided is used."""

    unit = models.ForeignKey(Unit, models.PROTECT, related_name="spectra")
    name = models.CharField(_("name"), max_length=NAME_LENGTH)
    schema = models.PositiveSmallIntegerField(default=SCHEMA, editable=False)
    #: A `Spectrum`, encoded by `casefile.codec`.
    content = models.JSONField()

    plant_path = "unit__plant"
    objects = PlantRecordQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        verbose_name = _("load spectrum")
        verbose_name_plural = _("load spectra")

    def __str__(self) -> str:
        return self.name

    @property
    def place(self) -> AccessScope:
        return self.unit.place

    @property
    def spectrum(self) -> Spectrum:
        return from_plain(self.content, Spectrum)
