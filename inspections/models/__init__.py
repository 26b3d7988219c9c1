from inspections.models.findings import Finding, Measurement
from inspections.models.inspections import Inspection

__all__ = ["Finding", "Inspection", "Measurement"]
