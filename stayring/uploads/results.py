"""What a run found, as JSON of a bounded size."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any

from assessments.imports import ImportOutcome
from stayring.uploads.wording import for_a_page, options_in
from tabular.faults import Fault

_MOST_GROUPS = 50
_MOST_EXAMPLES = 5
_LONGEST_VALUE = 80


def summary(outcome: ImportOutcome) -> dict[str, Any]:
    reasons = [row.reason for row in outcome.rows]
    return {
        "created": outcome.created,
        "updated": outcome.updated,
        "unchanged": outcome.unchanged,
        "skipped": outcome.skipped,
        "made": outcome.made,
        "notices": [for_a_page(notice) for notice in outcome.notices],
        "lookalikes": [asdict(each) for each in outcome.lookalikes],
        "verdicts": dict(outcome.verdicts),
        "rows": [{**asdict(row), "reason": for_a_page(row.reason)} for row in outcome.rows],
        "asked": _asked([*outcome.notices, *reasons]),
    }


def refused(faults: Sequence[Fault]) -> dict[str, Any]:
    alike: dict[tuple[str, str, str], list[Fault]] = defaultdict(list)
    for fault in faults:
        alike[fault.column, fault.problem, fault.remedy].append(fault)
    return {
        "faults": [_group(each) for each in list(alike.values())[:_MOST_GROUPS]],
        "more_faults": max(0, len(alike) - _MOST_GROUPS),
        "asked": _asked(remedy for _column, _problem, remedy in alike),
    }


def _group(faults: list[Fault]) -> dict[str, Any]:
    first = faults[0]
    rows = list(dict.fromkeys(fault.row for fault in faults if fault.row))
    values = list(dict.fromkeys(fault.value[:_LONGEST_VALUE] for fault in faults if fault.value))
    column = first.column.removeprefix("--set ")
    return {
        "column": "" if options_in(column) else column,
        "problem": for_a_page(first.problem),
        "remedy": for_a_page(first.remedy),
        "rows": rows[:_MOST_EXAMPLES],
        "more_rows": max(0, len(rows) - _MOST_EXAMPLES),
        "values": values[:_MOST_EXAMPLES],
    }


def _asked(texts: Iterable[str]) -> list[str]:
    """The options that would settle a doubt."""
    return sorted({option for text in texts for option in options_in(text)})
