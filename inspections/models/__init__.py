from inspections.models.coverage import Coverage
from inspections.models.findings import Finding, Measurement
from inspections.models.inspections import Inspection

__all__ = ["Coverage", "Finding", "Inspection", "Measurement"]
