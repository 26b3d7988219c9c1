"""The probability that a crack fails within so many starts, and what inspections leave of it."""

from fracture.risk.curve import (
    FailureCurve,
    count_failures,
    curve_from_counts,
    failure_curve,
    unit_curve,
)
from fracture.risk.plans import InspectionPlan, PlanRisk, compare_plans, longest_interval
from fracture.risk.sampling import block_count
from fracture.risk.scatter import MAX_SAMPLES, VARIABLES, Scatter

__all__ = [
    "MAX_SAMPLES",
    "VARIABLES",
    "FailureCurve",
    "InspectionPlan",
    "PlanRisk",
    "Scatter",
    "block_count",
    "compare_plans",
    "count_failures",
    "curve_from_counts",
    "failure_curve",
    "longest_interval",
    "unit_curve",
]
