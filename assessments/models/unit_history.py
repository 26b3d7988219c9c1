"""What the store knew of each unit, and from when."""

from dataclasses import dataclass
from functools import cached_property

from django.db import models

from casefile.codec import SCHEMA, from_plain
from core.models import AppendOnly, AppendOnlyQuerySet
from fracture.schedule.facts import UnitFacts
from fracture.schedule.lapses import Lapse
from plants.models import Unit


@dataclass(frozen=True, slots=True)
class KnownFacts:
    facts: UnitFacts
    #: The duties that were done late, which `facts` no longer shows.
    lapses: tuple[Lapse, ...] = ()
    voided: bool = False


class UnitHistory(AppendOnly):
    """A unit's facts, as the store knew them from `held_from` until the unit's next row."""

    unit = models.ForeignKey(Unit, models.PROTECT, related_name="+", db_index=False)
    held_from = models.DateTimeField()
    schema = models.PositiveSmallIntegerField(default=SCHEMA)
    content = models.JSONField()
    #: Only the demo sets this, on the rows that it back-dates.
    made_up = models.BooleanField(default=False)

    objects = AppendOnlyQuerySet.as_manager()

    class Meta:
        db_table = "assessments_knowledge"
        indexes = [models.Index(fields=["unit", "held_from"])]

    def __str__(self) -> str:
        return f"{self.unit} from {self.held_from}"

    @cached_property
    def known(self) -> KnownFacts:
        return from_plain(self.content, KnownFacts)
