"""When a unit is next due, and whether it may run. No clock and no I/O: callers pass the day."""

from fracture.schedule.duties import add_years, open_work, plan_unit
from fracture.schedule.facts import Count, FindingState, Logged, Reading, UnitFacts
from fracture.schedule.logs import Log, merge_logs
from fracture.schedule.plan import (
    Cause,
    CauseKind,
    Duty,
    GovernedBy,
    LogUse,
    Plan,
    Rate,
    RateSource,
)
from fracture.schedule.starts import backward_readings, measured_rate, start_rate, starts_between
from fracture.schedule.work import (
    Decision,
    DecisionKind,
    Observation,
    allowed_decisions,
    finding_state,
)

__all__ = [
    "Cause",
    "CauseKind",
    "Count",
    "Decision",
    "DecisionKind",
    "Duty",
    "FindingState",
    "GovernedBy",
    "Log",
    "LogUse",
    "Logged",
    "Observation",
    "Plan",
    "Rate",
    "RateSource",
    "Reading",
    "UnitFacts",
    "add_years",
    "allowed_decisions",
    "backward_readings",
    "finding_state",
    "measured_rate",
    "merge_logs",
    "open_work",
    "plan_unit",
    "start_rate",
    "starts_between",
]
