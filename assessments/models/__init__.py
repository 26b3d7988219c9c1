from assessments.models.imports import Import
from assessments.models.results import Assessment, Current, Decision

__all__ = ["Assessment", "Current", "Decision", "Import"]
