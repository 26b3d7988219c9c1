from assessments.models.imports import Import
from assessments.models.releases import Deferral, Release
from assessments.models.results import Assessment, Current, Decision, Withdrawal
from assessments.models.standings import Standing, StandingDuty, UnplannedChange

__all__ = [
    "Assessment",
    "Current",
    "Decision",
    "Deferral",
    "Import",
    "Release",
    "Standing",
    "StandingDuty",
    "UnplannedChange",
    "Withdrawal",
]
