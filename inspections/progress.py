"""How far the work on a finding has come, and so which steps can follow."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from fracture.vocabulary import State
from inspections.models import Finding, GrindingPass, Measurement, Repair


class Cavity(NamedTuple):
    length_mm: float
    depth_mm: float


@dataclass(frozen=True, slots=True)
class Progress:
    latest: Measurement
    #: The weld that no measurement has followed yet.
    untested_weld: Repair | None
    #: What has been ground away since the last weld.
    cavity: Cavity | None

    @property
    def is_clean(self) -> bool:
        """Ground out or welded, and tested clean."""
        return self.untested_weld is None and self.latest.state in (State.GROUND, State.WELDED)

    @property
    def last_day(self) -> date:
        return self.untested_weld.welded_on if self.untested_weld else self.latest.inspected


def progress_of(finding: Finding) -> Progress:
    """For a finding that is not voided, and so has a measurement."""
    measurements = list(finding.measurements.live().select_related("steel"))
    weld = finding.repairs.live().last()
    since_weld = [each for each in measurements if not (weld and weld.follows(each))]
    passes = GrindingPass.objects.filter(measurement__finding=finding)
    return Progress(
        latest=measurements[-1],
        untested_weld=None if since_weld else weld,
        cavity=_cavity(since_weld, set(passes.values_list("pk", flat=True))),
    )


def was_welded(finding: Finding, by: date) -> bool:
    return (
        finding.repairs.live().filter(welded_on__lte=by).exists()
        or finding.measurements.live().filter(state=State.WELDED, inspected__lte=by).exists()
    )


def _cavity(measurements: list[Measurement], passes: set[int]) -> Cavity | None:
    cavity = None
    for each in measurements:
        if each.state == State.WELDED:
            cavity = None
        elif each.state == State.GROUND or each.pk in passes:
            length, depth = cavity or (0.0, 0.0)
            cavity = Cavity(max(length, each.length_mm), max(depth, each.depth_mm or 0.0))
    return cavity
