"""What a checker needs of a finding: its inputs, its working and its earlier measurements."""

from collections.abc import Sequence
from itertools import zip_longest

from casefile.dossier import Entry
from casefile.explain import InputLine, Step, inputs, label, working
from casefile.translation import gettext as _
from reports.pdf.blocks import Story, heading, table
from reports.pdf.content import Cell, Text
from reports.pdf.grid import TIGHT_TABLE
from reports.pdf.styles import AMBER, CAPTION, INK, SMALL
from reports.pdf.wording import joined, remaining_starts, size, what_was_found

_FINE = CAPTION.coloured(INK)


def inputs_used(entry: Entry) -> Story:
    """In two columns, to save the page's height."""
    lines = inputs(entry.flaw, entry.result, entry.origins)
    half = (len(lines) + 1) // 2
    rows = [
        (*_input_cells(left), *_input_cells(right))
        for left, right in zip_longest(lines[:half], lines[half:])
    ]
    columns = ((_("Input"), 8), (_("Value"), 6), (_("From"), 10)) * 2
    return [*heading(_("Inputs")), table(columns, rows, TIGHT_TABLE)]


def _input_cells(line: InputLine | None) -> Sequence[Cell]:
    if line is None:
        return (), (), ()
    origin = CAPTION.bold().coloured(AMBER) if line.assumed else CAPTION
    return Text(line.label, _FINE), Text(line.value, _FINE.bold()), Text(line.origin, origin)


def working_shown(entry: Entry) -> Story:
    steps = working(entry.flaw, entry.result)
    if not steps:
        return []
    columns = ((_("Step"), 7), (_("Formula and numbers"), 22), (_("Result"), 9), (_("Whose"), 9))
    return [*heading(_("Working"), keep=100), table(columns, map(_step_cells, steps), TIGHT_TABLE)]


def _step_cells(step: Step) -> Sequence[Cell]:
    return (
        Text(step.title, _FINE.bold()),
        [Text(step.formula, CAPTION), Text(step.numbers, _FINE)],
        Text(step.outcome, _FINE.bold()),
        [Text(_("Ours") if step.ours else "", _FINE.bold()), Text(step.source, CAPTION)],
    )


def history(earlier: Sequence[Entry]) -> Story:
    if not earlier:
        return []
    columns = (
        (_("Inspected"), 5),
        (_("Length × depth, mm"), 9),
        (_("Starts left"), 5),
        (_("Verdict then"), 7),
        (_("Record"), 22),
    )
    rows = [[Text(text, SMALL) for text in _history_row(entry)] for entry in earlier]
    return [*heading(_("Earlier measurements")), table(columns, rows, TIGHT_TABLE)]


def _history_row(entry: Entry) -> Sequence[str]:
    result = entry.result
    record = (what_was_found(entry), entry.inspection, entry.inspector, entry.source, entry.remarks)
    return (
        entry.flaw.inspected.isoformat(),
        joined((size(result), _("depth assumed") if result.depth_assumed else ""), ", "),
        remaining_starts(result),
        joined((label(result.verdict), _("stale") if entry.stale else ""), ", "),
        joined(record),
    )
