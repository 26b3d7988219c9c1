from reports.models.notices import Delivery, Webhook
from reports.models.reports import Report, ReportedVerdict, State

__all__ = ["Delivery", "Report", "ReportedVerdict", "State", "Webhook"]
