"""The plants and units that a file names, as far as the actor may know and change them."""

from collections.abc import Iterable
from functools import cached_property

from django.db import models
from django.utils.translation import gettext as _

from accounts.models import Actor, Organisation
from accounts.roles import Right
from assessments.unexported_inputs import UnexportedInputs
from casefile.reading import Record as Row
from imports.models import Import
from imports.tables.draft import Draft
from imports.tables.trace import work_of
from plants.models import Plant, Unit

UnitKey = tuple[str, str]


class Register:
    def __init__(self, actor: Actor, organisation: Organisation, draft: Draft) -> None:
        self.actor, self.organisation, self._draft = actor, organisation, draft
        named = {row.values.get("plant") for row in draft.table.records}
        self._owned = Plant.objects.live().filter(organisation=organisation)
        self._plants = {p.name: p for p in self._owned.visible_to(actor) if p.name in named}
        by_id = {plant.pk: plant for plant in self._plants.values()}
        #: The stored plants that the file names and the actor may see.
        self.plant_ids = list(by_id)
        self._units: dict[UnitKey, Unit] = {}
        for unit in Unit.objects.live().filter(plant__in=self.plant_ids):
            unit.plant = by_id[unit.plant_id]
            self._units[unit.plant.name, unit.name] = unit
        self.unexported = UnexportedInputs(Unit.objects.filter(plant__in=self.plant_ids))
        self._plants_with: dict[Right, set[int | None]] = {}

    def may(self, right: Right, plant: Plant | None) -> bool:
        """At a plant that is not stored yet, only members have rights."""
        if right not in self._plants_with:
            open_plants = self._owned.visible_to(self.actor, right)
            self._plants_with[right] = set(open_plants.values_list("pk", flat=True))
            as_member = Organisation.objects.visible_to(self.actor, right)
            if as_member.filter(pk=self.organisation.pk).exists():
                self._plants_with[right].add(None)
        return (plant.pk if plant else None) in self._plants_with[right]

    def allows(self, right: Right, unit: Unit, row: Row, column: str = "plant") -> bool:
        """Whether the actor has the right at the unit. If not, that is a fault in the row."""
        if self.may(right, unit.plant):
            return True
        problem = _("Your role at this plant does not allow that.")
        self._draft.refuse(row, column, problem, _("Leave it out, or ask the plant's engineer."))
        return False

    def find_unit(self, row: Row) -> Unit | None:
        return self._units.get((row.values["plant"], row.values["unit"]))

    def stored_unit(self, row: Row) -> Unit | None:
        """The row's unit. If there is none, that is a fault in the row."""
        if unit := self.find_unit(row):
            return unit
        remedy = _("Check the name, or import the units first.")
        if row.values["plant"] in self._plants:
            self._draft.refuse(row, "unit", _("The plant has no unit of that name."), remedy)
        else:
            self._refuse_plant(row, remedy)
        return None

    def add_unit(self, rows: list[Row]) -> Unit | None:
        """A blank unit for these rows, and its plant if need be. None if that is not allowed."""
        first = rows[0]
        plant = self._plants.get(first.values["plant"]) or self._add_plant(first)
        if plant is None:
            for row in rows:
                self._refuse_plant(row, _("Check the name, or ask an administrator."))
            return None
        if not self.may(Right.REGISTER, plant):
            problem = _("The plant has no unit of that name, and you may not add one.")
            for row in rows:
                self._draft.refuse(row, "unit", problem, _("Check the name, or ask an engineer."))
            return None
        unit = self._draft.add(Unit(plant=plant, name=first.values["unit"]), first)
        self._units[plant.name, unit.name] = unit
        self._draft.notice(_("New units: %(names)s."), full_name(unit))
        return unit

    def undone(self) -> models.Q:
        """Matches the records of imports that were voided whole, whose rows may come again."""
        imports = Import.objects.filter(organisation=self.organisation).exclude(voided_at=None)
        return models.Q(source_file__in=imports.values("file")) & ~models.Q(voided_at=None)

    @cached_property
    def undone_work(self) -> set[tuple[str, int]]:
        """As `undone`, for welds and searches."""
        imports = Import.objects.filter(organisation=self.organisation).exclude(voided_at=None)
        return {each for record in imports for each in work_of(record)}

    def _add_plant(self, row: Row) -> Plant | None:
        if not self.may(Right.ADMINISTER, None):
            return None
        plant = Plant(organisation=self.organisation, name=row.values["plant"])
        self._plants[plant.name] = self._draft.add(plant, row)
        self._draft.notice(_("New plants: %(names)s."), plant.name)
        return plant

    def _refuse_plant(self, row: Row, remedy: str) -> None:
        # The same words whether the plant is missing or closed, so that they tell nothing.
        self._draft.refuse(row, "plant", _("No plant of that name is open to you."), remedy)


def full_name(unit: Unit) -> str:
    return f"{unit.plant.name} / {unit.name}"


def by_unit(rows: Iterable[Row]) -> Iterable[list[Row]]:
    units: dict[UnitKey, list[Row]] = {}
    for row in rows:
        units.setdefault((row.values["plant"], row.values["unit"]), []).append(row)
    return units.values()
