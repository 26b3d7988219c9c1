from django.db import models
from django.utils import timezone

from accounts.models import StoredFile
from accounts.models.base import Place, Signed
from casefile.codec import SCHEMA
from inspections.models import Inspection
from plants.models import Unit
from plants.models.plants import AtPlantQuerySet


class Report(Signed):
    """A unit's report. Its data are frozen when it is asked for; a task then renders the PDF."""

    created_at = models.DateTimeField(default=timezone.now, editable=False)
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="reports")
    inspection = models.ForeignKey(Inspection, models.PROTECT, null=True, related_name="reports")
    schema = models.PositiveSmallIntegerField(default=SCHEMA)
    dossier = models.JSONField()
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    #: Why it could not be rendered.
    failure = models.TextField(blank=True)

    plant_path = "unit__plant"
    objects = AtPlantQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.unit}, {self.created_at.date()}"

    @property
    def place(self) -> Place:
        return self.unit.place
