from reports import services
from reports.tasks import render_report


def issued(cast, draft):
    """Take a planner's draft through its approval and issue, and render it."""
    services.approve(actor=cast.engineer, report=draft)
    services.issue(actor=cast.engineer, report=draft, queue=False)
    render_report(draft.pk)
    draft.refresh_from_db()
    return draft
