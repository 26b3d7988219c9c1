from django.db import transaction
from django.utils import timezone

from accounts import audit
from accounts.models import Actor
from accounts.models.people import signature
from accounts.roles import Right
from accounts.writing import reload
from assessments.assessing import assess_stale
from casefile.codec import to_plain
from plants.access import writing_at
from plants.models import Unit
from reports.dossiers import latest_inspection, unit_dossier
from reports.models import Report
from reports.tasks import render_report


def request_report(*, actor: Actor, unit: Unit) -> Report:
    """Freeze the unit as it stands after its latest inspection, and queue the rendering."""
    with writing_at(actor, Right.REPORT, unit.place):
        reload(unit)
        assess_stale(unit.locations.all())
        inspection = latest_inspection(unit)
        dossier = unit_dossier(unit, inspection, timezone.localdate())
        report = Report.objects.create(
            unit=unit, inspection=inspection, dossier=to_plain(dossier), **signature(actor)
        )
        audit.append([audit.event(actor, "requested", report, report.place)])
        transaction.on_commit(lambda: render_report.delay(report.pk), robust=True)
    return report
