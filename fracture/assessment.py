"""From flaws to results: prepare each, judge it, and take the strictest of the checks."""

from collections.abc import Iterable, Sequence

import numpy as np

from fracture.arrays import Flags, Rows
from fracture.batch import Batch, flags, to_batch
from fracture.flaw import Flaw
from fracture.judgement import Judgement, judge
from fracture.life import starts_in_place
from fracture.measured.comparing import compare
from fracture.merging import Group, find_groups, merge
from fracture.packing import Outcome, pack
from fracture.result import Check, Result
from fracture.scope import scope_notes
from fracture.sizing import Sizes, open_thin_ligaments, sizes_as_reported
from fracture.surface import FITTED_RELATIVE_DEPTH
from fracture.vocabulary import GROWTH_NOTES, SCOPE_NOTES, Note, Verdict
from fracture.zones import TURBINE_ZONES


def assess(flaws: Sequence[Flaw]) -> list[Result]:
    """A result for each flaw, in order. Pass neighbours together, or they cannot join.

    Raises ValueError for a flaw that is impossible or not finite.
    """
    if not flaws:
        return []
    try:
        with np.errstate(over="raise", divide="raise"):
            return _assess(flaws, to_batch(flaws))
    except ArithmeticError as error:
        # An overflow would otherwise read as a crack that never grows, and be accepted.
        raise ValueError("A flaw has a value too large or too small to work with.") from error


def _assess(flaws: Sequence[Flaw], batch: Batch) -> list[Result]:
    seen = compare(flaws, batch)
    batch = seen.calibrated(batch)
    reported = sizes_as_reported(batch)
    alone = open_thin_ligaments(batch, reported)
    may_join = batch.crack & ~alone.embedded
    groups = find_groups(flaws, batch.position_mm, may_join)
    judged = judge(batch, merge(alone, batch.position_mm, groups))

    merged, opened = _in_groups(groups, len(flaws)), reported.embedded & ~alone.embedded
    notes = scope_notes(flaws, batch) | _fracture_notes(batch, judged)
    notes[Note.MERGED], notes[Note.TREATED_AS_SURFACE] = merged, opened
    notes[Note.UNUSUAL_ZONE] = flags(flaw.zone not in TURBINE_ZONES[flaw.turbine] for flaw in flaws)
    notes[Note.GROWING_FASTER_THAN_MODEL] = seen.too_fast
    notes[Note.MEASURED_RATE_USED] = seen.scaled & ~notes[Note.GROWING_FASTER_THAN_MODEL]
    notes[Note.RECURRING] = batch.crack & flags(flaw.returned_after for flaw in flaws)
    out_of_scope = np.logical_or.reduce([notes[note] for note in SCOPE_NOTES])

    # A neighbour of unknown depth turns a short life's `grind` into `review`. That must not
    # excuse the measured cracks, so they are also judged joined only to each other.
    mixed = merged & alone.measured & ~judged.sizes.measured
    measured_only = merge(alone, batch.position_mm, find_groups(flaws, batch.position_mm, mixed))
    unprepared = (
        (Check.STRICTER_ALONE, merged, alone),
        (Check.STRICTER_ALONE, mixed, measured_only),
        (Check.STRICTER_EMBEDDED, opened, reported),
    )
    verdict, raised_by = _strictest(batch, judged, out_of_scope, unprepared)

    may_stay = (verdict >= Verdict.GRIND.strictness) & judged.sizes.instrumented & ~out_of_scope
    may_stay &= ~_with_joined(groups, np.logical_or.reduce([notes[note] for note in GROWTH_NOTES]))
    starts = starts_in_place(judged.remaining_cycles, batch.starts_per_year)
    outcome = Outcome(verdict, raised_by, notes, groups, np.where(may_stay, starts, np.nan), seen)
    return pack(flaws, batch, judged, outcome)


def _in_groups(groups: Iterable[Group], count: int) -> Flags:
    merged = np.zeros(count, bool)
    merged[[row for group in groups for row in group.assessed]] = True
    return merged


def _with_joined(groups: Iterable[Group], flagged: Flags) -> Flags:
    """Those flagged, and the cracks that act as one with any of them."""
    spread = flagged.copy()
    for group in groups if flagged.any() else ():
        spread[group.assessed] |= flagged[group.members].any()
    return spread


def _fracture_notes(batch: Batch, judged: Judgement) -> dict[Note, Flags]:
    assumed = batch.crack & ~judged.sizes.measured
    checked = batch.crack | batch.cavity
    deepest_figure_mm = np.maximum(judged.depth_mm, judged.life.critical_depth_mm)
    return {
        Note.DEPTH_ASSUMED: assumed,
        Note.SHORT_LIFE: judged.short_life,
        Note.MEASURE_DEPTH: judged.short_life & assumed,
        Note.DO_NOT_PRESSURISE: batch.crack & judged.critical,
        Note.LOW_TOUGHNESS: batch.cavity & judged.critical,
        Note.NO_GROWTH: np.isinf(judged.remaining_cycles),
        Note.TOUGHNESS_ASSUMED: checked & judged.toughness.assumed,
        Note.OUTSIDE_TOUGHNESS_RANGE: checked & judged.toughness.outside_range,
        Note.BEYOND_YIELD: judged.fad.beyond_yield,
        Note.BEYOND_FIT: deepest_figure_mm > FITTED_RELATIVE_DEPTH * batch.thickness_mm,
    }


def _strictest(
    batch: Batch,
    judged: Judgement,
    out_of_scope: Flags,
    unprepared: Iterable[tuple[Check, Flags, Sizes]],
) -> tuple[Rows, dict[Check, Flags]]:
    """The verdict's strictness, and the checks that took it there from the guideline's."""
    by_scope = np.where(out_of_scope, Verdict.REVIEW.strictness, Verdict.ACCEPT.strictness)
    demands = {Check.FRACTURE: judged.by_fracture, Check.SCOPE: by_scope}
    verdict = np.maximum.reduce([judged.by_guideline, *demands.values()])
    for check, applies, sizes in unprepared:
        demand = demands.setdefault(check, np.zeros_like(verdict))
        rows = np.flatnonzero(applies & (verdict < Verdict.WELD_REPAIR.strictness))
        if rows.size:
            other = judge(batch.take(rows), sizes.take(rows))
            theirs = np.maximum(other.by_guideline, other.by_fracture)
            demand[rows] = np.where(theirs > verdict[rows], theirs, demand[rows])
            verdict = np.maximum(verdict, demand)
    raised = verdict > judged.by_guideline
    return verdict, {check: raised & (demand == verdict) for check, demand in demands.items()}
