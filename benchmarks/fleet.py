"""The fleet and schedule pages for 5,000 units and 100,000 findings, against planning every unit.

Run it with `python benchmarks/fleet.py [UNITS]`. It uses a store of its own.
"""

import os
import random
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import date

import django

FINDINGS_A_UNIT = 20


def fill(count: int) -> object:
    """Made-up rows, written directly: one finding in 20 has open work. Returns a planner."""
    from accounts import services
    from accounts.roles import COMMAND_LINE, Role
    from assessments.bulk import insert
    from assessments.models import Current
    from inspections.models import Finding, Inspection, Measurement
    from plants.models import Location, Plant, Unit

    rng, day = random.Random(1), date(2024, 6, 1)
    owner = services.create_organisation(actor=COMMAND_LINE, name="Made up")
    user = services.create_user(
        actor=COMMAND_LINE, organisation=owner, username="planner", password="a made-up passphrase"
    )
    services.add_member(actor=COMMAND_LINE, organisation=owner, user=user, role=Role.PLANNER)
    insert(plants := [Plant(organisation=owner, name=f"Plant {n}") for n in range(count // 5)])
    units = [Unit(plant=p, name=f"G{n}", turbine="francis") for p in plants for n in range(5)]
    insert(units)
    visits = [Inspection(unit=unit, started=day, ended=day, completed=True) for unit in units]
    insert(visits)
    seen = [visit for visit in visits for _ in range(FINDINGS_A_UNIT)]
    insert(places := [Location(unit_id=visit.unit_id, zone="A") for visit in seen])
    findings = [Finding(unit_id=at.unit_id, location_id=at.pk, label=f"F{at.pk}") for at in places]
    insert(findings)
    size = {"sequence": 1, "length_mm": 5}
    sized = [
        Measurement(finding_id=each.pk, inspection_id=visit.pk, inspected=day, **size)
        for each, visit in zip(findings, seen, strict=True)
    ]
    insert(sized)
    work = {"verdict": "grind", "work": "grind", "work_since": day}
    insert(
        [
            Current(
                finding_id=each.pk,
                unit_id=each.unit_id,
                measurement_id=measurement.pk,
                **(work if rng.random() < 0.05 else {"verdict": "accept"}),
            )
            for each, measurement in zip(findings, sized, strict=True)
        ]
    )
    return user


def milliseconds(run: Callable[[], object], times: int) -> float:
    taken = []
    for _ in range(times):
        start = time.perf_counter()
        run()
        taken.append(time.perf_counter() - start)
    return 1000 * statistics.median(taken)


def main(count: int) -> None:
    from django.core.management import call_command
    from django.db import transaction
    from django.test import Client
    from django.utils import timezone

    from assessments.planning import plans
    from plants.models import Unit

    call_command("migrate", verbosity=0)
    client = Client(headers={"host": "localhost"})
    with transaction.atomic():
        client.force_login(fill(count))

    def get(address: str) -> None:
        if (status := client.get(address).status_code) != 200:
            raise SystemExit(f"{address} answered {status}")

    everything = milliseconds(lambda: plans(Unit.objects.all(), timezone.localdate()), 1)
    print(f"{'planning every unit':32}{everything:8.0f} ms")
    print(f"{'/, building the index':32}{milliseconds(lambda: get('/'), 1):8.0f} ms")
    for address in (
        "/",
        "/?q=plant+7&status=hold",
        "/?page=60",
        "/schedule/",
        "/schedule/?page=90",
    ):
        taken = milliseconds(lambda address=address: get(address), 7)
        print(f"{address:32}{taken:8.0f} ms{everything / taken:8.1f} times as quick")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {
            "STAYRING_DATA": folder,
            "DATABASE_URL": "",
            "DJANGO_SETTINGS_MODULE": "stayring.settings",
        }
        django.setup()
        main(int(sys.argv[1]) if len(sys.argv) > 1 else 5000)
