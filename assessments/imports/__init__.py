"""Tables into the store: every row is checked first, then all are written at once."""

from assessments.imports.draft import ImportOutcome
from assessments.imports.importing import import_table

__all__ = ["ImportOutcome", "import_table"]
