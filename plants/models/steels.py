from functools import lru_cache
from typing import Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Actor, Organisation
from accounts.roles import Operator, Right
from casefile.fields import FIELDS, MATERIAL_FIELDS, TableKind
from core.models import (
    LIVE,
    NAME_LENGTH,
    AccessScope,
    ImportableRecord,
    RecordQuerySet,
    with_columns,
    word_field,
)
from fracture import steels
from fracture.vocabulary import SteelFamily
from plants.models.plants import plant_ids_open_to


@with_columns(MATERIAL_FIELDS)
class Material(models.Model):
    """Strength and toughness, which a grade, a location or one measurement may state."""

    yield_mpa: float | None
    tensile_mpa: float | None

    class Meta:
        abstract = True


class SteelQuerySet(RecordQuerySet["Steel"]):
    def visible_to(self, actor: Actor) -> Self:
        """Members see all of the owner's steels; others, those at the plants open to them."""
        if isinstance(actor, Operator):
            return self.all()
        plants = plant_ids_open_to(actor, Right.VIEW)
        # An EXISTS for each steel lets the database stop at that steel's first use.
        steel = Steel.objects.filter(pk=models.OuterRef("pk"))
        return self.filter(
            models.Q(organisation__in=Organisation.objects.visible_to(actor))
            | models.Exists(steel.filter(locations__unit__plant__in=plants))
            | models.Exists(steel.filter(measurements__finding__unit__plant__in=plants))
        )


class Steel(ImportableRecord, Material):
    """An owner's grade or certificate. A built-in grade is copied here when first used."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="steels")
    name = models.CharField(_("name"), max_length=NAME_LENGTH)
    #: The name without case or spacing.
    key = models.TextField()
    family = word_field(SteelFamily, default=SteelFamily.ROLLED.value)

    declared = FIELDS[TableKind.FINDINGS]
    objects = SteelQuerySet.as_manager()

    class Meta:
        ordering = ["name", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["organisation", "key"],
                condition=LIVE,
                name="one_steel_a_name",
                violation_error_message=_("A steel of that name exists already."),
            )
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def place(self) -> AccessScope:
        return AccessScope(self.organisation_id)

    def as_grade(self) -> steels.Steel:
        return _grade(self.name, self.yield_mpa, self.family)


@lru_cache(maxsize=256, typed=True)
def _grade(name: str, yield_mpa: float | None, family: str) -> steels.Steel:
    """An import asks for the same few grades several times a row."""
    return steels.Steel(name, yield_mpa, SteelFamily(family))
