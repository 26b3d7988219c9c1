"""What an import did, or would do."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from django.utils.translation import gettext as _

from assessments.models import Eased
from imports.models import Import
from tabular.faults import Fault
from tabular.writing import Row, csv_bytes, xlsx_bytes

#: Stands for the verdict of a finding that cannot be assessed.
UNASSESSED = "unassessed"


class RowOutcome(StrEnum):
    CREATED = "created"
    UPDATED = "updated"
    UNCHANGED = "unchanged"
    SKIPPED = "skipped"


@dataclass(frozen=True, slots=True)
class Lookalike:
    """A new name that may be another spelling of one in the register."""

    #: "plant" or "unit".
    kind: str
    new: str
    existing: str
    #: A unit's plant, as the file names it.
    plant: str = ""

    @property
    def theirs(self) -> str:
        """The key in `renames` that stands for this name alone."""
        return f"{self.plant}/{self.new}" if self.plant else self.new


@dataclass(frozen=True, slots=True)
class Incomplete:
    """A row that was kept although it cannot be assessed."""

    row: int
    plant: str
    unit: str
    id: str
    lacks: list[str]

    @property
    def reason(self) -> str:
        return _("It cannot be assessed without: %s.") % ", ".join(self.lacks)


@dataclass(frozen=True, slots=True)
class EasedResult:
    """One way in which a stored finding stands better after the import."""

    plant: str
    unit: str
    id: str
    #: Its verdict, its being critical, or its open work.
    kind: Eased
    before: str
    #: None once it is not critical, or has no work open.
    after: str | None


@dataclass(frozen=True, slots=True)
class LeftOut:
    """A crack that is still in the metal, and has no row in a complete file."""

    plant: str
    unit: str
    id: str


@dataclass(frozen=True, slots=True)
class PreviewRow:
    row: int
    plant: str
    unit: str
    id: str
    outcome: RowOutcome
    changes: list[str]
    #: A `Verdict`, `UNASSESSED`, or blank for a row that is skipped, unsampled or no finding.
    verdict: str
    #: That of the finding until now. Blank for a new one.
    verdict_before: str
    #: Why it has that verdict, or why it is skipped.
    reason: str


@dataclass(frozen=True, slots=True)
class SkippedRows:
    """The rows as the file had them, each with its reasons."""

    headings: list[str]
    rows: Sequence[Row]
    faults: list[Fault]

    def as_csv(self) -> bytes:
        return csv_bytes(self.headings, self.rows)

    def as_xlsx(self) -> bytes:
        return xlsx_bytes(self.headings, self.rows, title="Skipped")


@dataclass(frozen=True, slots=True)
class ImportOutcome:
    # Counts of rows. With `skipped`, they account for every one.
    created: int
    updated: int
    unchanged: int
    #: How many plants, units, locations and so on were created. Kinds with none are left out.
    made: dict[str, int]
    notices: list[str]
    #: None if nothing was stored.
    record: Import | None = field(default=None, compare=False)
    skipped: int = 0
    skipped_rows: SkippedRows | None = None
    incomplete: list[Incomplete] = field(default_factory=list)
    #: How many findings were closed as history.
    closed: int = 0
    lookalikes: list[Lookalike] = field(default_factory=list)
    #: Not in a plain dry run, which assesses nothing.
    eased: list[EasedResult] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    #: The notices that tell of those two, for a page to show apart.
    warnings: list[str] = field(default_factory=list)
    #: Only in a preview: rows by verdict, and the strictest of them.
    verdicts: Counter[str] = field(default_factory=Counter)
    rows: list[PreviewRow] = field(default_factory=list)

    @property
    def skipped_file(self) -> bytes | None:
        """CSV that can be mended and imported."""
        return self.skipped_rows.as_csv() if self.skipped_rows else None
