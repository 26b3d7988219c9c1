"""Results, decisions, releases, risk runs and each unit's past."""

from assessments.models.easings import Eased, Easing, UnsettledEdit
from assessments.models.method_changes import MethodChange, StricterUnit
from assessments.models.releases import Deferral, Overtaking, Release, ReleaseCheck
from assessments.models.results import Assessment, Current, Decision, Withdrawal
from assessments.models.risk import RiskPart, RiskRun, UnitRisk
from assessments.models.status_cache import DirtyUnit, Standing, StandingDuty
from assessments.models.unit_history import Knowledge

__all__ = [
    "Assessment",
    "Current",
    "Decision",
    "Deferral",
    "DirtyUnit",
    "Eased",
    "Easing",
    "Knowledge",
    "MethodChange",
    "Overtaking",
    "Release",
    "ReleaseCheck",
    "RiskPart",
    "RiskRun",
    "Standing",
    "StandingDuty",
    "StricterUnit",
    "UnitRisk",
    "UnsettledEdit",
    "Withdrawal",
]
