from stayring.web.reports import detail, listing, steps
from stayring.web.support.routing import page

FORM = "GET POST"

urlpatterns = [
    page("reports/", listing.reports, "reports"),
    page("owners/<int:pk>/report/", steps.draft_for_fleet, "fleet-report", FORM),
    page("units/<int:pk>/report/", steps.draft_for_unit, "unit-report", "POST"),
    page("inspections/<int:pk>/report/", steps.draft_for_inspection, "inspection-report", "POST"),
    page("reports/<int:pk>/", detail.report_page, "report"),
    page("reports/<int:pk>.pdf", detail.download, "report-pdf"),
    page("reports/<int:pk>/progress/", detail.progress, "report-progress"),
    page("reports/<int:pk>/retry/", steps.retry, "report-retry", "POST"),
    page("reports/<int:pk>/approve/", steps.approve, "report-approve", FORM),
    page("reports/<int:pk>/issue/", steps.issue, "report-issue", FORM),
    page("reports/<int:pk>/revise/", steps.revise, "report-revise", FORM),
    page("reports/<int:pk>/discard/", steps.discard, "report-discard", FORM),
]
