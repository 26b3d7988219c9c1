from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.models import AccessScope, Record
from inspections.models.inspections import Inspection
from plants.models import Location
from plants.models.plants import PlantRecordQuerySet


class LocationOutcome(models.TextChoices):
    CLEAN = "clean", _("Clean")
    #: This outcome is never stored, because it follows from the measurements.
    FINDING = "finding", _("Has a finding")
    NOT_EXAMINED = "not_examined", _("Not examined")


MARKS = (LocationOutcome.CLEAN, LocationOutcome.NOT_EXAMINED)


class Coverage(Record):
    """The inspector's mark for one location on an inspection's checklist."""

    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="marks")
    location = models.ForeignKey(Location, models.PROTECT, related_name="marks")
    #: The outcome is blank once the mark has been taken back.
    outcome = models.CharField(
        _("outcome"),
        max_length=32,
        blank=True,
        choices=[(mark.value, mark.label) for mark in MARKS],
    )
    why = models.TextField(_("why not examined"), blank=True)
    marked_at = models.DateTimeField(default=timezone.now, editable=False)

    plant_path = "inspection__unit__plant"
    objects = PlantRecordQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        verbose_name = _("checklist mark")
        constraints = [
            models.UniqueConstraint(fields=["inspection", "location"], name="one_mark_a_location")
        ]

    def __str__(self) -> str:
        return str(self.location)

    @property
    def place(self) -> AccessScope:
        return self.inspection.place
