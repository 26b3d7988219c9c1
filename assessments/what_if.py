"""A finding assessed with other values, beside its neighbours. Nothing is stored."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

import fracture
from accounts.errors import refusal
from assessments.entries import current_rate
from assessments.snapshot import read_histories
from casefile.flaws import flaw_faults
from fracture.flaw import Flaw
from fracture.result import Result
from inspections.models import Finding
from tabular.faults import InputError

_TOUGHNESS = ("ctod_mm", "kmat")
VARIABLES = (
    "depth_mm",
    "length_mm",
    "stress_mpa",
    "stress_range_mpa",
    *_TOUGHNESS,
    "starts_per_year",
)


@dataclass(frozen=True, slots=True)
class Comparison:
    present: Result
    flaw: Flaw
    result: Result


def what_if(finding: Finding, values: Mapping[str, Any]) -> Comparison:
    """Vary the latest measurement. `values` are `VARIABLES`, each in its range; None keeps one."""
    histories = read_histories([finding.location])
    own = (history.outcomes[-1].flaw for history in histories if history.finding == finding)
    if (present := next(own, None)) is None:
        raise refusal(_("The finding cannot be assessed as it stands."))
    varied = _varied(present, {name: each for name, each in values.items() if each is not None})
    flaws = [each.flaw for history in histories for each in history.outcomes if each.flaw]
    row = next(row for row, flaw in enumerate(flaws) if flaw is present)
    try:
        before = fracture.assess(flaws)[row]
        after = fracture.assess([*flaws[:row], varied, *flaws[row + 1 :]])[row]
    except ValueError as error:
        raise refusal(str(error)) from error
    if (rate := _exact_rate(finding)) is not None:
        before = replace(before, starts_per_year=rate)
        if values.get("starts_per_year") is None:
            after = replace(after, starts_per_year=rate)
    return Comparison(before, varied, after)


def _exact_rate(finding: Finding) -> float | None:
    """So that the years agree with those of the finding's own result."""
    return current_rate(finding) if hasattr(finding, "current") else None


def _varied(flaw: Flaw, changes: dict[str, Any]) -> Flaw:
    if changes.keys() & set(_TOUGHNESS):
        # The lower of the two governs, so the stored one could hide the one that is tried.
        changes = dict.fromkeys(_TOUGHNESS) | {"evidence": ()} | changes
    varied = replace(flaw, **changes)
    values = {field.name: getattr(varied, field.name) for field in fields(Flaw)}
    values["steel"] = varied.steel.name if varied.steel else None
    if faults := flaw_faults(values, find_steel=lambda _: varied.steel, today=timezone.localdate()):
        raise InputError(faults)
    return varied
