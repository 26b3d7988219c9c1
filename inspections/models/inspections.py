from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models.base import LIVE, NAME_LENGTH, ImportableRecord, Place
from casefile.fields import FIELDS, TableKind
from fracture.vocabulary import DutyKind
from plants.models import Unit
from plants.models.plants import PlantRecordQuerySet

RECURRING_DUTIES = (DutyKind.NDT, DutyKind.BOLT_RETIGHTENING, DutyKind.SHRINK_BOLT_UT)


class Inspection(ImportableRecord):
    """NDT or bolt work on one unit, over one day or several."""

    unit = models.ForeignKey(Unit, models.PROTECT, related_name="inspections")
    duty = models.CharField(
        max_length=32,
        choices=[(duty.value, duty.value) for duty in RECURRING_DUTIES],
        default=DutyKind.NDT.value,
    )
    #: The contractor's report number.
    number = models.CharField(_("report number"), max_length=NAME_LENGTH, blank=True)
    started = models.DateField(_("first day"))
    ended = models.DateField(_("last day"))
    #: Only a completed inspection restarts its duty's interval, from its last day.
    completed = models.BooleanField(default=False)
    inspector = models.CharField(_("inspector"), max_length=NAME_LENGTH, blank=True)
    remarks = models.TextField(_("remarks"), blank=True)

    declared = dict.fromkeys(("started", "ended"), FIELDS[TableKind.FINDINGS]["inspected"])
    plant_path = "unit__plant"
    objects = PlantRecordQuerySet.as_manager()

    class Meta:
        ordering = ["-ended", "-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["unit", "duty", "number"],
                condition=LIVE & ~models.Q(number=""),
                name="one_inspection_a_number",
                violation_error_message=_("The unit has an inspection of that number already."),
            ),
            models.UniqueConstraint(
                fields=["unit", "duty", "started"],
                condition=LIVE & models.Q(number=""),
                name="one_inspection_a_day",
                violation_error_message=_("The unit has an inspection from that day already."),
            ),
            models.CheckConstraint(
                condition=models.Q(ended__gte=models.F("started")),
                name="inspection_ends_after_it_starts",
                violation_error_message=_("The last day lies before the first."),
            ),
        ]

    def __str__(self) -> str:
        return self.number or str(self.started)

    @property
    def place(self) -> Place:
        return self.unit.place
