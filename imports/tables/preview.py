"""Reads the verdicts of an import that has been stored and assessed, and will be rolled back."""

from collections import Counter, defaultdict
from dataclasses import replace
from heapq import nsmallest
from math import ceil
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from assessments.entries import entry_of
from assessments.models import Assessment, CurrentResult
from casefile.reading import Record as Row
from fracture.vocabulary import Verdict
from imports.results import UNASSESSED, PreviewRow, RowOutcome
from imports.tables.draft import Draft, shown
from imports.tables.register import Register
from imports.tables.repeated_rows import row_digests
from imports.tables.skipped_rows import Skipped
from inspections.models import Measurement
from plants.models.locations import stale
from presentation.result_json import finding_json

MOST_ROWS = 500
#: A preview holds the write lock until it rolls back, so it assesses no more than these.
MOST_LOCATIONS = 2_500

Names = tuple[str, str, str]
_STRICTEST_FIRST = [
    *(verdict.value for verdict in reversed(Verdict) if verdict.is_work),
    UNASSESSED,
    RowOutcome.SKIPPED.value,
    *(verdict.value for verdict in reversed(Verdict) if not verdict.is_work),
    RowOutcome.UPDATED.value,
    RowOutcome.CREATED.value,
    RowOutcome.UNCHANGED.value,
]


class Sample(NamedTuple):
    """The ids of the file's stale locations: those that a preview assesses, and the rest."""

    taken: list[int]
    left_out: set[int]

    def notices(self) -> list[str]:
        if not self.left_out:
            return []
        text = _(
            "The file is large, so the verdicts are of a sample: %(taken)s of %(all)s locations. "
            "The others may be stricter, or critical. The import itself assesses them all."
        )
        total = len(self.taken) + len(self.left_out)
        return [text % {"taken": f"{len(self.taken):,}", "all": f"{total:,}"}]


def choose_sample(draft: Draft, register: Register) -> Sample:
    """Choose evenly spread locations. Each is taken whole, because neighbouring flaws can join."""
    numbers = _row_numbers(draft)
    waiting = _measurements(register).filter(stale("finding__location"))
    rows = waiting.values_list("source_digest", "finding__location")
    ids = sorted({location_id for digest, location_id in rows if digest in numbers})
    taken = ids[:: ceil(len(ids) / MOST_LOCATIONS) or 1]
    return Sample(taken, set(ids).difference(taken))


def verdicts_now(register: Register) -> dict[Names, str]:
    currents = CurrentResult.objects.filter(
        unit__plant__in=register.plant_ids, finding__voided_at=None
    )
    rows = currents.values_list("unit__plant__name", "unit__name", "finding__label", "verdict")
    return {row[:3]: row[3] or UNASSESSED for row in rows.iterator()}


def preview_rows(
    draft: Draft, register: Register, skipped: Skipped, before: dict[Names, str], sample: Sample
) -> tuple[Counter[str], list[PreviewRow]]:
    results, changes = _results(draft, register, sample), _changes(draft)
    rows = []
    for row in [*draft.table.records, *skipped.rows]:
        names = _names(row)
        outcome = draft.outcomes.get(row.row, RowOutcome.SKIPPED)
        verdict, _assessment_id = results.get(row.row, ("", None))
        reason = skipped.reason(row.row) if outcome is RowOutcome.SKIPPED else ""
        was = before.get(names, "")
        rows.append(PreviewRow(row.row, *names, outcome, changes[row.row], verdict, was, reason))
    first = nsmallest(
        MOST_ROWS, rows, key=lambda r: (_STRICTEST_FIRST.index(r.verdict or r.outcome), r.row)
    )
    reasons = _reasons({r.row: results[r.row][1] for r in first if r.verdict})
    reasons |= {each.row: each.reason for each in draft.incomplete}
    counts = Counter(row.verdict for row in rows if row.verdict)
    return counts, [replace(row, reason=reasons.get(row.row, row.reason)) for row in first]


def _names(row: Row) -> Names:
    return row.values.get("plant", ""), row.values.get("unit", ""), row.values.get("id", "")


def _changes(draft: Draft) -> dict[int, list[str]]:
    changes = defaultdict(list)
    for edit in draft.edits.values():
        for name, pair in edit.changes.items():
            if name != "sequence":
                old, new = ("–" if value in (None, "") else shown(value) for value in pair)
                changes[edit.row].append(f"{name}: {old} → {new}")
    return changes


def _row_numbers(draft: Draft) -> dict[str, int]:
    """Each row's number, by its hash. It is empty for a table that is not of findings."""
    if not any("id" in row.values for row in draft.table.records):
        return {}
    return {digest: number for number, digest in row_digests(draft.table.records).items()}


def _measurements(register: Register) -> QuerySet[Measurement]:
    visible = Measurement.objects.live().visible_to(register.actor)
    return visible.filter(finding__unit__plant__organisation=register.organisation)


def _results(draft: Draft, register: Register, sample: Sample) -> dict[int, tuple[str, int | None]]:
    """The verdict of each row's own measurement and the assessment's id, by row number."""
    if not (numbers := _row_numbers(draft)):
        return {}
    measured = _measurements(register).order_by("assessments")
    unassessed = set(
        CurrentResult.objects.exclude(problem="").values_list("measurement", flat=True)
    )
    incomplete = {each.row for each in draft.incomplete}
    columns = ("pk", "finding__location", "source_digest", "assessments__verdict", "assessments")
    results: dict[int, tuple[str, int | None]] = {}
    # The latest assessment comes last, and wins.
    for pk, location_id, digest, verdict, key in measured.values_list(*columns):
        # What is stored for a location outside the sample is its verdict before the import.
        if (number := numbers.get(digest)) and location_id not in sample.left_out:
            sound = verdict and pk not in unassessed and number not in incomplete
            results[number] = (verdict, key) if sound else (UNASSESSED, None)
    return results


def _reasons(assessment_ids: dict[int, int | None]) -> dict[int, str]:
    related = ("finding__unit__plant", "finding__location", "inspection", "source_file")
    assessments = Assessment.objects.select_related(*(f"measurement__{n}" for n in related))
    found = assessments.in_bulk(filter(None, assessment_ids.values()))
    reasons = {}
    for number, pk in assessment_ids.items():
        if each := found.get(pk):
            entry = entry_of(each.measurement.finding, each.measurement, each)
            reasons[number] = finding_json(entry)["reason"]
    return reasons
