from reports.models.calendars import CalendarLink
from reports.models.notices import Delivery, Webhook
from reports.models.reports import Report, ReportedVerdict, State

__all__ = ["CalendarLink", "Delivery", "Report", "ReportedVerdict", "State", "Webhook"]
