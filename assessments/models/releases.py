"""What a planner signs for: that a unit may run, or that a duty will be done late."""

from functools import cached_property

from django.db import models

from accounts.models.base import AppendOnly, Place, Signed, word_field
from casefile.codec import SCHEMA, from_plain
from fracture.schedule import Cause
from fracture.schedule.facts import Deferred
from fracture.vocabulary import DutyKind, Status
from inspections.models import Finding
from plants.models import Unit
from plants.models.plants import PlantLogQuerySet


class Release(AppendOnly, Signed):
    """A named person let the unit run, knowing this status and these causes."""

    unit = models.ForeignKey(Unit, models.PROTECT, related_name="releases")
    status = word_field(Status)
    schema = models.PositiveSmallIntegerField(default=SCHEMA)
    causes = models.JSONField()
    reason = models.TextField(blank=True)

    plant_path = "unit__plant"
    objects = PlantLogQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.unit)

    @property
    def place(self) -> Place:
        return self.unit.place

    @cached_property
    def known_causes(self) -> list[Cause]:
        return [from_plain(cause, Cause) for cause in self.causes]


class Deferral(AppendOnly, Signed):
    """A later day for one duty. The due date, and being overdue from it, do not change."""

    unit = models.ForeignKey(Unit, models.PROTECT, related_name="deferrals")
    duty = word_field(DutyKind)
    finding = models.ForeignKey(Finding, models.PROTECT, null=True, related_name="deferrals")
    #: The day that the duty's interval ran from. Doing the duty moves it, which ends the deferral.
    since = models.DateField(null=True)
    #: The due date as it stood then.
    due = models.DateField()
    until = models.DateField()
    reason = models.TextField()

    plant_path = "unit__plant"
    objects = PlantLogQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.unit)

    @property
    def place(self) -> Place:
        return self.unit.place

    def as_fact(self) -> Deferred:
        return Deferred(
            duty=DutyKind(self.duty),
            finding=self.finding.label if self.finding else None,
            since=self.since,
            due=self.due,
            until=self.until,
            reason=self.reason,
        )
