"""An issued report with its revision, and a draft. The worker renders them once it runs."""

from collections.abc import Mapping

from accounts.models import User
from accounts.roles import Role
from inspections.services.findings import correct_measurement
from plants.models import Unit
from reports.models import Report
from reports.services import approve, issue, request_fleet_report, request_report, revise


def add_reports(people: Mapping[Role, User], *, plant: str, unit: str) -> None:
    author, engineer = people[Role.INSPECTOR], people[Role.ENGINEER]

    def publish(draft: Report) -> Report:
        return issue(actor=engineer, report=approve(actor=engineer, report=draft), queue=False)

    shown = Unit.objects.get(plant__name=plant, name=unit)
    first = publish(request_report(actor=author, unit=shown, queue=False))
    reason = "Made up: a length was copied wrongly from the field notes."
    measurement = shown.findings.live().earliest("pk").current.measurement
    longer = {"length_mm": measurement.length_mm + 1}
    correct_measurement(actor=author, measurement=measurement, values=longer, reason=reason)
    publish(revise(actor=author, report=first, what_changed=reason, queue=False))
    planner = people[Role.PLANNER]
    request_fleet_report(actor=planner, organisation=shown.plant.organisation, queue=False)
