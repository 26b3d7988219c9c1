"""A report that the regulator returned, its accepted revision, one to review, and a draft."""

from collections.abc import Mapping

from accounts.models import User
from accounts.roles import Role
from inspections.services.findings import correct_measurement
from plants.models import Unit
from reports.models import Report, ReviewKind
from reports.reviews import review
from reports.services import approve, issue, request_fleet_report, request_report, revise
from reports.tasks import render_report


def add_reports(people: Mapping[Role, User], *, plant: str, unit: str) -> None:
    author, engineer = people[Role.INSPECTOR], people[Role.ENGINEER]
    regulator = people[Role.REGULATOR]

    def publish(draft: Report) -> Report:
        report = issue(actor=engineer, report=approve(actor=engineer, report=draft), queue=False)
        # Nobody may rule on a report that has no PDF.
        render_report(report.pk)
        return report

    shown = Unit.objects.get(plant__name=plant, name=unit)
    first = publish(request_report(actor=author, unit=shown, queue=False))
    doubt = "Made up: the length of finding 1 differs from the field notes. Please check it."
    review(actor=regulator, report=first, kind=ReviewKind.RETURN, text=doubt)
    answer = "Made up: the field notes are right. A revision follows."
    review(actor=engineer, report=first, kind=ReviewKind.ANSWER, text=answer, finding="1")
    reason = "Made up: a length was copied wrongly from the field notes."
    measurement = shown.findings.live().earliest("pk").current.measurement
    longer = {"length_mm": measurement.length_mm + 1}
    correct_measurement(actor=author, measurement=measurement, values=longer, reason=reason)
    revision = publish(revise(actor=author, report=first, what_changed=reason, queue=False))
    thanks = "Made up: the length now agrees."
    review(actor=regulator, report=revision, kind=ReviewKind.ACCEPT, text=thanks)
    released = Unit.objects.filter(releases__isnull=False).earliest("pk")
    waiting = approve(
        actor=engineer, report=request_report(actor=author, unit=released, queue=False)
    )
    issue(actor=engineer, report=waiting, queue=False)
    planner = people[Role.PLANNER]
    request_fleet_report(actor=planner, organisation=shown.plant.organisation, queue=False)
