"""Refuses a row that rests on something which this store lacks."""

from collections.abc import Collection

from django.utils.translation import gettext as _

from assessments.unexported_inputs import EVIDENCE, HISTORY, LOGS, SPECTRUM
from casefile.reading import Record as Row
from imports.tables.draft import Draft


def lacking(row: Row, on_record: Collection[str]) -> str:
    """What the row needs and the store lacks, in words. A word that is not ours is never met."""
    words = {
        LOGS: _("the unit's operating logs"),
        SPECTRUM: _("the unit's load spectrum"),
        EVIDENCE: _("toughness evidence for the steel or location"),
        HISTORY: _("the finding's earlier measurements"),
    }
    needs = (each.strip().lower() for each in row.values.get("needs", "").split("+"))
    return ", ".join(words.get(each, each) for each in needs if each and each not in on_record)


def refuse_lacking(draft: Draft, row: Row, on_record: Collection[str]) -> None:
    if names := lacking(row, on_record):
        problem = _("The row could be judged too mildly without what this store lacks: %s.") % names
        remedy = _("Add that first. To do without it, empty this cell.")
        draft.refuse(row, "needs", problem, remedy)
