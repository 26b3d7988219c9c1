from reports.models.calendars import CalendarLink
from reports.models.fieldsheets import SheetImport
from reports.models.notices import Delivery, Webhook
from reports.models.reports import Report, ReportedVerdict, State
from reports.models.reviews import Review, ReviewKind, ReviewStanding

__all__ = [
    "CalendarLink",
    "Delivery",
    "Report",
    "ReportedVerdict",
    "Review",
    "ReviewKind",
    "ReviewStanding",
    "SheetImport",
    "State",
    "Webhook",
]
