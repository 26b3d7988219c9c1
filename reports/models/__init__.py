from reports.models.reports import Report, ReportedVerdict, State

__all__ = ["Report", "ReportedVerdict", "State"]
