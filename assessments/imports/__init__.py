"""Tables into the store: every row is checked first, then all are written at once."""

from assessments.imports.importing import import_table
from assessments.imports.outcome import UNASSESSED, ImportOutcome, Lookalike, PreviewRow
from assessments.imports.undoing import undo_import

__all__ = ["UNASSESSED", "ImportOutcome", "Lookalike", "PreviewRow", "import_table", "undo_import"]
