"""How far the work on a finding has come, and so which steps can follow."""

from dataclasses import dataclass
from datetime import date
from functools import reduce
from operator import or_

from django.db.models import Exists, OuterRef, Q, QuerySet

from fracture.methods import is_suitable
from fracture.vocabulary import CLEAN_STATES, DutyKind, Method
from fracture.zones import LOW_HEAD_TURBINES
from inspections.models import Finding, Inspection, Measurement, Repair


@dataclass(frozen=True, slots=True)
class Progress:
    latest: Measurement
    #: The weld that no measurement has followed yet.
    untested_weld: Repair | None

    @property
    def is_clean(self) -> bool:
        """The last record says so. Whether it counts as a clean test is for the fold to say."""
        return self.untested_weld is None and self.latest.state in CLEAN_STATES

    @property
    def last_day(self) -> date:
        return self.untested_weld.welded_on if self.untested_weld else self.latest.inspected


def progress_of(finding: Finding) -> Progress:
    """For a finding that is not voided, and so has a measurement."""
    *_earlier, latest = finding.measurements.live()
    weld = finding.repairs.live().last()
    return Progress(latest=latest, untested_weld=weld if weld and weld.follows(latest) else None)


def completed_inspections() -> QuerySet[Inspection]:
    return Inspection.objects.live().filter(completed=True)


def could_find_cracks() -> Q:
    """An inspection that states no methods has those of its measurements."""
    exempt = ~Q(duty=DutyKind.NDT) | Q(unit__turbine__in=sorted(LOW_HEAD_TURBINES))
    return exempt | _suitable() | (Q(method="") & measured_suitably())


def measured_suitably() -> Q:
    own = Measurement.objects.live().filter(inspection=OuterRef("pk"))
    return Exists(own.filter(Q(method="") | _suitable())) | ~Exists(own)


def restarting_inspections() -> QuerySet[Inspection]:
    return completed_inspections().filter(could_find_cracks())


def _suitable() -> Q:
    def any_of(*, painted: bool) -> Q:
        able = (each for each in Method if is_suitable([each], painted=painted))
        return reduce(or_, (Q(method__contains=each.value) for each in able))

    return any_of(painted=True) | (any_of(painted=False) & ~Q(painted=True))
