from reports import services
from reports.freezing import freeze_fleet_report
from reports.tasks import RENDERER, render_report


def frozen(draft):
    """Do the first part of a fleet report's job, which spares the tests a PDF."""
    if draft.frozen_at is None:
        freeze_fleet_report(draft, RENDERER, lambda _done, _steps: None)
    return draft


def issued(cast, draft):
    """Take a planner's draft through its approval and issue, and render it."""
    frozen(draft)
    services.approve(actor=cast.engineer, report=draft)
    services.issue(actor=cast.engineer, report=draft, queue=False)
    render_report(draft.pk)
    draft.refresh_from_db()
    return draft
