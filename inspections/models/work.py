"""What happens to a finding besides being measured: grinding, welding, and not being found."""

from datetime import date

from django.db import models
from django.utils.translation import gettext_lazy as _

from casefile.fields import FIELDS, TableKind
from core.models import NAME_LENGTH, AccessScope, Record
from inspections.models.findings import Finding, Measurement
from inspections.models.inspections import Inspection
from plants.models.plants import PlantRecordQuerySet

_DAY = FIELDS[TableKind.FINDINGS]["inspected"]


class GrindingPass(models.Model):
    """Marks a measurement as taken after grinding. The cavity is then at least that large."""

    measurement = models.OneToOneField(
        Measurement, models.PROTECT, primary_key=True, related_name="grinding_pass"
    )

    def __str__(self) -> str:
        return str(self.measurement)


class FollowUp(models.Model):
    """Marks an inspection as opened only to hold work that came after another had ended."""

    inspection = models.OneToOneField(
        Inspection, models.PROTECT, primary_key=True, related_name="follow_up"
    )

    def __str__(self) -> str:
        return str(self.inspection)


class Interlude(Record):
    """An event between two of a finding's measurements: a weld, or a failure to find it."""

    finding: "models.ForeignKey[Finding, Finding]"
    #: The `sequence` of the finding's last measurement at entry, which orders one day's events.
    after_sequence = models.PositiveIntegerField(editable=False)

    plant_path = "finding__unit__plant"

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.finding} on {self.day}"

    @property
    def day(self) -> date:
        raise NotImplementedError

    @property
    def place(self) -> AccessScope:
        return self.finding.place

    def follows(self, measurement: Measurement) -> bool:
        return (self.day, self.after_sequence) >= (measurement.inspected, measurement.sequence)


class Repair(Interlude):
    """A weld repair. It keeps the unit on hold until a re-test is clean."""

    finding = models.ForeignKey(Finding, models.PROTECT, related_name="repairs")
    welded_on = models.DateField(_("welded on"))
    welder = models.CharField(_("welder"), max_length=NAME_LENGTH)
    procedure = models.CharField(_("welding procedure"), max_length=NAME_LENGTH)
    remarks = models.TextField(_("remarks"), blank=True)

    declared = {"welded_on": _DAY}
    objects = PlantRecordQuerySet.as_manager()

    class Meta:
        ordering = ["welded_on", "after_sequence", "pk"]

    @property
    def day(self) -> date:
        return self.welded_on


class Missing(Interlude):
    """An inspection looked for the crack and could not find it, which opens a review."""

    finding = models.ForeignKey(Finding, models.PROTECT, related_name="missing")
    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="missing")
    on = models.DateField(_("date"))
    remarks = models.TextField(_("remarks"), blank=True)

    declared = {"on": _DAY}
    objects = PlantRecordQuerySet.as_manager()

    class Meta:
        ordering = ["on", "after_sequence", "pk"]

    @property
    def day(self) -> date:
        return self.on
