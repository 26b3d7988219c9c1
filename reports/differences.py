"""What differs between two sets of dossiers: status, verdicts, sizes and dates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

from django.utils.translation import gettext as _

from casefile.dossier import Dossier
from casefile.explain import label
from casefile.explain.numbers import plain
from fracture.vocabulary import DutyKind, Status, Verdict

#: In place of a verdict.
UNASSESSED = "unassessed"


class Aspect(StrEnum):
    STATUS = "status"
    VERDICT = "verdict"
    LENGTH = "length_mm"
    DEPTH = "depth_mm"
    MEASURED = "measured"
    DUE = "due"


@dataclass(frozen=True, slots=True, kw_only=True)
class Difference:
    """Stored as codes. None is a value that is not in that report."""

    plant: str
    unit: str
    aspect: Aspect
    finding: str | None = None
    duty: DutyKind | None = None
    before: str | float | None = None
    after: str | float | None = None

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.plant, self.unit, self.finding) if part)
        parts = {"where": where, "what": self.what, "before": self.was, "after": self.now}
        return _("%(where)s: %(what)s from “%(before)s” to “%(after)s”.") % parts

    @property
    def what(self) -> str:
        if self.duty:
            return _("due date (%s)") % label(self.duty)
        return {
            Aspect.STATUS: _("status"),
            Aspect.VERDICT: _("verdict"),
            Aspect.LENGTH: _("length"),
            Aspect.DEPTH: _("depth"),
            Aspect.MEASURED: _("date measured"),
        }[self.aspect]

    @property
    def was(self) -> str:
        return self._words(self.before)

    @property
    def now(self) -> str:
        return self._words(self.after)

    def _words(self, value: str | float | None) -> str:
        if value is None:
            return _("none")
        if not isinstance(value, str):
            return f"{plain(value)} mm"
        if self.aspect is Aspect.VERDICT:
            return _("Not assessed") if value == UNASSESSED else label(Verdict(value))
        return label(Status(value)) if self.aspect is Aspect.STATUS else value


_Key = tuple[str, str, Aspect, str | None, DutyKind | None]


def differences(before: Sequence[Dossier], after: Sequence[Dossier]) -> list[Difference]:
    old, new = dict(_values(before)), dict(_values(after))
    found = []
    for key in new | old:
        plant, unit, aspect, finding, duty = key
        if (was := old.get(key)) != (now := new.get(key)):
            found.append(
                Difference(
                    plant=plant,
                    unit=unit,
                    aspect=aspect,
                    finding=finding,
                    duty=duty,
                    before=was,
                    after=now,
                )
            )
    return found


def _values(dossiers: Sequence[Dossier]) -> Iterator[tuple[_Key, str | float | None]]:
    for dossier in dossiers:
        at = (dossier.plant, dossier.unit)
        yield (*at, Aspect.STATUS, None, None), dossier.plan.status.value
        for entry in dossier.entries:
            if entry.latest:
                yield (*at, Aspect.VERDICT, entry.id, None), entry.result.verdict.value
                yield (*at, Aspect.LENGTH, entry.id, None), entry.flaw.length_mm
                yield (*at, Aspect.DEPTH, entry.id, None), entry.flaw.depth_mm
                yield (*at, Aspect.MEASURED, entry.id, None), entry.flaw.inspected.isoformat()
        for each in dossier.unassessed:
            yield (*at, Aspect.VERDICT, each.id, None), UNASSESSED
        for duty in dossier.plan.duties:
            yield (*at, Aspect.DUE, duty.finding, duty.kind), duty.due.isoformat()
