"""Warns of stored findings that an import makes milder, or that a complete file leaves out."""

from collections.abc import Collection, Iterator
from itertools import islice

from django.db.models import Q
from django.utils.translation import gettext as _

from assessments.assessing import assess_locations
from assessments.models import CurrentResult, Eased
from assessments.oversight.easings.snapshots import Difference, FindingSnapshot, eased_finding
from core.bulk import batches
from fracture.vocabulary import Verdict
from imports.results import UNASSESSED, EasedResult, LeftOut
from imports.tables.draft import Draft
from imports.tables.register import Register
from plants.models import Location, Unit
from plants.models.locations import stale
from presentation.explain import label

_NAMES = ("unit__plant__name", "unit__name")
#: These columns are in the order of `FindingSnapshot`'s fields.
_SNAPSHOT_COLUMNS = (
    "pk",
    "finding__label",
    "finding__location",
    "measurement",
    "verdict",
    "critical",
    "work",
)


class ExistingFindings:
    """The findings of the file's units, as they stood before the import.

    Make it before the draft is stored, while holding the organisation's lock.
    """

    def __init__(self, draft: Draft, register: Register, most: int | None) -> None:
        """`most` limits the locations that are assessed to learn where their findings stand."""
        self._draft = draft
        self._units: dict[int, Unit] = {
            unit.pk: unit
            for row in draft.table.records
            if {"plant", "unit"} <= row.values.keys()
            and (unit := register.find_unit(row))
            and unit.pk
        }
        waiting = (
            pk
            for batch in batches(self._units)
            for pk in Location.objects.filter(stale(), unit__in=batch).values_list("pk", flat=True)
        )
        _assess(list(islice(waiting, most)))
        # A crack that was accepted can become no milder.
        could_ease = ~CurrentResult.SETTLED | Q(critical=True)
        self._before = {
            row[2]: (row[:2], FindingSnapshot(*row[2:]))
            for batch in batches(() if draft.is_empty else self._units)
            for row in CurrentResult.objects.filter(
                could_ease, unit__in=batch, finding__voided_at=None
            ).values_list(*_NAMES, *_SNAPSHOT_COLUMNS)
        }

    def note_left_out(self) -> None:
        draft = self._draft
        named = {
            tuple(row.values[n] for n in ("plant", "unit", "id")) for row in draft.table.records
        }
        in_metal = CurrentResult.objects.filter(finding__voided_at=None).exclude(sized_on=None)
        for batch in batches(self._units):
            rows = in_metal.filter(unit__in=batch).values_list(*_NAMES, "finding__label")
            draft.left_out += [LeftOut(*names) for names in sorted(rows) if names not in named]
        message = _("Cracks still in the metal at %(unit)s that this file leaves out: %(names)s.")
        for each in draft.left_out:
            draft.warn(message, f"{each.plant} / {each.unit}", each.id)

    def assess(self, most: int | None = None, but: Collection[int] = ()) -> None:
        """Assess these findings now, not in a worker, because the import's answer needs them."""
        at = {finding.location_id for _names, finding in self._before.values()}.difference(but)
        waiting = Location.objects.filter(stale()).values_list("pk", flat=True)
        _assess([pk for batch in batches(at) for pk in waiting.filter(pk__in=batch)][:most])

    def note_eased(self) -> None:
        message = _("Milder than before, at %(unit)s: %(names)s.")
        for names, old, differences in sorted(self._differences(), key=lambda each: each[:2]):
            for each in differences:
                before, after = each.before or UNASSESSED, each.after or None
                self._draft.eased.append(EasedResult(*names, old.label, each.kind, before, after))
            words = "; ".join(map(_in_words, differences))
            self._draft.warn(message, " / ".join(names), f"{old.label} ({words})")

    def _differences(self) -> Iterator[tuple[tuple[str, str], FindingSnapshot, list[Difference]]]:
        for batch in batches(self._before):
            for row in CurrentResult.objects.filter(pk__in=batch).values_list(*_SNAPSHOT_COLUMNS):
                names, old = self._before[row[0]]
                if differences := list(eased_finding(old, FindingSnapshot(*row))):
                    yield names, old, differences


def _assess(location_ids: Collection[int]) -> None:
    for batch in batches(location_ids):
        # Taking the lock waits for any worker that is storing results for these locations.
        locked = Location.objects.filter(stale(), pk__in=batch).select_for_update(no_key=True)
        if waiting := list(locked.values_list("pk", flat=True)):
            assess_locations(waiting)


def _in_words(difference: Difference) -> str:
    if difference.kind is Eased.CRITICAL:
        return _("no longer critical")
    before, after = (
        label(Verdict(each)) if each else _("Not assessed")
        for each in (difference.before, difference.after)
    )
    if difference.kind is Eased.VERDICT:
        return f"{before} → {after}"
    return _("open work is now: %s") % after if difference.after else _("open work closed")
