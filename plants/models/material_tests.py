from functools import cached_property
from typing import Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Actor, Organisation, StoredFile
from accounts.roles import Operator, Right
from casefile.codec import SCHEMA, from_plain
from core.models import NAME_LENGTH, AccessScope, Record, RecordQuerySet, word_field
from fracture.toughness_evidence import Derived, Evidence, EvidenceKind, Metal
from plants.models.locations import Location
from plants.models.plants import plant_ids_open_to
from plants.models.steels import Steel
from plants.models.units import Unit


class MaterialTestQuerySet(RecordQuerySet["MaterialTest"]):
    def visible_to(self, actor: Actor) -> Self:
        """The tests of the steels and units that the actor may see."""
        if isinstance(actor, Operator):
            return self.all()
        return self.filter(
            models.Q(steel__in=Steel.objects.visible_to(actor).values("pk"))
            | models.Q(unit__plant__in=plant_ids_open_to(actor, Right.VIEW))
        )

    def with_holder(self) -> Self:
        return self.select_related("steel", "unit__plant")

    def with_attachments(self) -> Self:
        """Fetch each test's document and locations too."""
        return self.select_related("document").prefetch_related("locations")


class MaterialTest(Record):
    """A certificate or test series, of a steel or of one unit's plate or weld. Never changed."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    steel = models.ForeignKey(
        Steel, models.PROTECT, null=True, blank=True, related_name="material_tests"
    )
    unit = models.ForeignKey(
        Unit, models.PROTECT, null=True, blank=True, related_name="material_tests"
    )
    locations = models.ManyToManyField(Location, blank=True, related_name="material_tests")
    #: True if the test is of the repair welds at its locations, and not of the parent metal.
    repair_weld = models.BooleanField(_("of a repair weld"), default=False)

    kind = word_field(EvidenceKind)
    name = models.CharField(_("name"), max_length=NAME_LENGTH)
    schema = models.PositiveSmallIntegerField(default=SCHEMA, editable=False)
    #: The rows as entered. `casefile.material_tests` declares each kind's columns and options.
    rows = models.JSONField()
    options = models.JSONField(default=dict, blank=True)
    #: A `Derived`, worked out once on entry so that an assessment need fit no curve.
    derived = models.JSONField()
    document = models.ForeignKey(
        StoredFile, models.PROTECT, null=True, blank=True, related_name="+"
    )

    objects = MaterialTestQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        verbose_name = _("toughness evidence")
        verbose_name_plural = _("toughness evidence")
        constraints = [
            models.CheckConstraint(
                condition=models.Q(steel__isnull=True, unit__isnull=False)
                | models.Q(steel__isnull=False, unit__isnull=True, repair_weld=False),
                name="evidence_of_a_steel_or_a_unit",
            )
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def place(self) -> AccessScope:
        return self.unit.place if self.unit else AccessScope(self.organisation_id)

    @cached_property
    def location_ids(self) -> list[int]:
        """The ids of its locations. On a draft, which has no links yet, they are assigned."""
        return [location.pk for location in self.locations.all()]

    def as_evidence(self) -> Evidence:
        of_unit = Metal.REPAIR_WELD if self.repair_weld else Metal.LOCATION
        return Evidence(
            id=self.pk,
            name=self.name,
            kind=EvidenceKind(self.kind),
            metal=Metal.STEEL if self.steel_id else of_unit,
            derived=from_plain(self.derived, Derived),
        )
