"""Everything about one unit as plain data. A file and the store both yield it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from enum import StrEnum

from casefile.risk_runs import RiskRecord
from fracture.flaw import Flaw
from fracture.result import METHOD_VERSION, Result
from fracture.schedule import Cause, DecisionKind
from fracture.schedule.ageing import Age
from fracture.schedule.facts import Deferred, UnitFacts
from fracture.schedule.plan import Plan
from fracture.values import value_class
from fracture.vocabulary import Design, Status


class Examined(StrEnum):
    CLEAN = "clean"
    FINDING = "finding"
    NOT_EXAMINED = "not_examined"


@dataclass(frozen=True, slots=True, kw_only=True)
class LocationRecord:
    """A location, and what the inspection said of it."""

    name: str
    zone: str = ""
    #: Its code in the unit's layout, if it is on the drawing.
    site: str = ""
    #: It lies in one of the turbine's NDT zones, or might.
    required: bool
    outcome: Examined | None = None
    why_not: str = ""
    #: An earlier finding here was neither measured nor reported missing.
    unanswered: bool = False


class EventKind(StrEnum):
    GRINDING_PASS = "grinding_pass"
    WELD = "weld"
    RETEST = "retest"
    NOT_FOUND = "not_found"


@dataclass(frozen=True, slots=True, kw_only=True)
class Event:
    """Work on a finding, or a search that did not find it again."""

    finding: str
    kind: EventKind
    on: date
    by: str = ""
    procedure: str = ""
    remarks: str = ""
    # What the test after a grinding pass or a weld showed.
    clean: bool | None = None
    length_mm: float | None = None
    depth_mm: float | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class PhotoRecord:
    finding: str
    #: The day of the measurement that it belongs to.
    on: date
    #: Of the original file.
    sha256: str
    caption: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Signature:
    """Who took a step, when and why."""

    by: str
    on: date
    reason: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class DecisionRecord:
    finding: str
    kind: DecisionKind
    signed: Signature
    expires: date | None = None
    #: The name of the file that supports it.
    attachment: str = ""
    withdrawn: Signature | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class DeferralRecord:
    deferred: Deferred
    signed: Signature


@dataclass(frozen=True, slots=True, kw_only=True)
class ReleaseRecord:
    """The unit was let run by someone who knew this status and these causes."""

    status: Status
    causes: tuple[Cause, ...] = ()
    signed: Signature
    #: The first day on which the unit had other causes, and those causes.
    overtaken_since: date | None = None
    overtaken_by: tuple[Cause, ...] = ()


class Origin(StrEnum):
    """Where a stated value came from, if not from the finding's own row."""

    LOCATION = "location"
    STEEL = "steel"
    UNIT = "unit"
    COUNTER = "counter"
    #: Worked out from the geometry that the flaw carries.
    DRAWING = "drawing"
    #: A certificate or test series, which the flaw names.
    EVIDENCE = "evidence"
    #: The finding's last record that stated it.
    EARLIER = "earlier"
    INSPECTION = "inspection"
    #: Given for all rows, with `--set`.
    OPTION = "option"
    #: The row has no date.
    TODAY = "today"


@value_class(kw_only=True)
class Entry:
    """One measurement of a finding, with its result."""

    id: str
    plant: str = ""
    unit: str = ""
    location: str = ""
    inspection: str = ""
    inspector: str = ""
    remarks: str = ""
    flaw: Flaw
    result: Result
    #: Where the measurement was recorded, such as "june.xlsx, row 7".
    source: str = ""
    origins: Mapping[str, Origin] = field(default_factory=dict)
    #: False once a later measurement of the same finding has followed it.
    latest: bool = True
    stale: bool = False
    #: The first day of its inspection, which tells apart those that have no number.
    inspection_started: date | None = None
    #: Taken after grinding, so a change of size is not growth.
    after_grinding: bool = False
    #: The unit's exact rate. A stored result has it rounded up, and as it was on its own day.
    starts_per_year: float | None = None
    #: What is left on the day asked about. Only for the latest record of a crack in the metal.
    age: Age | None = None

    @property
    def result_in_years(self) -> Result:
        """The result at the rate that turns its cycles into years and dates."""
        if self.starts_per_year is None:
            return self.result
        return replace(self.result, starts_per_year=self.starts_per_year)


@dataclass(frozen=True, slots=True, kw_only=True)
class Unassessed:
    """A stored finding that has no result, and why."""

    id: str
    location: str = ""
    problem: str


@value_class(kw_only=True)
class InspectionSummary:
    started: date
    ended: date
    number: str = ""
    inspector: str = ""
    completed: bool
    #: A file cannot say whether its inspection was completed, so it is assumed to be.
    completion_assumed: bool = False
    #: What a completion rests on: a checklist, and the inspector's word that it held every zone.
    by_checklist: bool = False
    zones_stated: bool = False
    #: The locations that an incomplete inspection leaves.
    gaps: tuple[str, ...] = ()

    methods: tuple[str, ...] = ()
    procedure: str = ""
    instrument: str = ""
    calibrated_on: date | None = None
    painted: bool | None = None
    surface: str = ""
    certificate: str = ""
    certificate_level: int | None = None
    certificate_expires: date | None = None
    certificate_expired: bool = False
    remarks: str = ""
    locations: tuple[LocationRecord, ...] = ()


@value_class(kw_only=True)
class Dossier:
    plant: str
    unit: str
    owner: str = ""
    design: Design | None = None
    designation: str = ""
    #: The file's name, or the register.
    source: str
    inspection: InspectionSummary | None
    entries: tuple[Entry, ...]
    unassessed: tuple[Unassessed, ...] = ()
    facts: UnitFacts
    plan: Plan
    method_version: str = METHOD_VERSION

    #: Set if `inspection` is not the latest: the last day of the one that is. The findings then
    #: stand as `inspection` left them, while `facts` and `plan` rest on every record.
    later_inspection: date | None = None
    #: The later inspections whose work a revision takes in, oldest first and without locations.
    follow_ups: tuple[InspectionSummary, ...] = ()
    #: The stay vanes, bends or struts on the unit's drawing.
    part_count: int | None = None
    # Each is oldest first within its finding.
    events: tuple[Event, ...] = ()
    photos: tuple[PhotoRecord, ...] = ()
    decisions: tuple[DecisionRecord, ...] = ()
    deferrals: tuple[DeferralRecord, ...] = ()
    #: The latest, which may be older than the status.
    release: ReleaseRecord | None = None
    #: The latest risk run that still speaks for these findings.
    risk: RiskRecord | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Imprint:
    """Which report this is, and who answers for it."""

    draft: bool
    number: str = ""
    revision: int = 0
    supersedes: str = ""
    what_changed: str = ""
    prepared_by: str = ""
    prepared_on: date | None = None
    approved_by: str = ""
    approved_on: date | None = None
    issued_by: str = ""
    issued_on: date | None = None
    #: The newest link of the audit trail's hash chain when the report was made.
    audit_seal: str = ""
