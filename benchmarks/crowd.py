"""People writing and reading at once through the real service, on each set-up. Goal: no errors.

    python benchmarks/crowd.py [--people N] [--seconds N] [--units N] [--set-up NAME]

Each person records and corrects findings through the API, and reads pages in between. All work
for one owner, and every two share a unit.
"""

import argparse
import json
import random
import statistics
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from http.client import HTTPConnection, HTTPException
from typing import Any

from set_ups import SET_UPS, Service, service_with_fleet

#: Nobody sends more, however quick the service is.
MOST_REQUESTS = 600
MOST_PAUSE_SECONDS = 0.4
PATIENCE_SECONDS = 60
_LISTS = ("/", "/schedule/", "/findings/", "/portfolio/", "/audit/", "/api/v1/units/")

_ADD_PEOPLE = """
    import json
    from django.test import Client
    from django.utils import timezone
    from accounts.models import Organisation
    from accounts.roles import COMMAND_LINE, Role
    from accounts.services import add_member, create_user
    from inspections.services.inspections import create_inspection
    from plants.models import Unit
    from stayring.cli.accounts import new_token

    owner, today, people = Organisation.objects.get(), timezone.localdate(), []
    by = dict(actor=COMMAND_LINE, organisation=owner)
    units = list(Unit.objects.all())
    for n in range(%d):
        user = create_user(username=f"engineer{n}", password=None, **by)
        add_member(user=user, role=Role.ENGINEER, **by)
        unit = units[n // 2]
        if n %% 2 == 0:
            days = dict(started=today, ended=today, completed=False)
            inspection = create_inspection(actor=user, unit=unit, values=days)
        browser = Client()
        browser.force_login(user)
        people.append(dict(
            token=new_token(user.username)[0],
            cookie="; ".join(f"{key}={each.value}" for key, each in browser.cookies.items()),
            unit=unit.pk,
            inspection=inspection.pk,
            locations=list(unit.locations.values_list("pk", flat=True)),
        ))
    print(json.dumps(people))
"""


@dataclass
class Person:
    port: int
    token: str
    cookie: str
    unit: int
    inspection: int
    locations: list[int]
    seconds: list[float] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    #: The length that the service last acknowledged, by measurement.
    lengths_mm: dict[int, float] = field(default_factory=dict)

    def work(self, seed: int, until: float) -> None:
        chance = random.Random(seed)
        while time.monotonic() < until and len(self.seconds) < MOST_REQUESTS:
            chance.choice((self.record, self.correct, self.read, self.read))(chance)
            time.sleep(chance.uniform(0, MOST_PAUSE_SECONDS))

    def record(self, chance: random.Random) -> None:
        found = {
            "location": chance.choice(self.locations),
            "inspection": self.inspection,
            "length_mm": chance.randint(3, 40),
            "method": ["MT"],
        }
        if finding := self.ask("POST", "/api/v1/findings/", found):
            self.lengths_mm[json.loads(finding)["measurement"]] = found["length_mm"]

    def correct(self, chance: random.Random) -> None:
        if self.lengths_mm:
            pk = chance.choice(list(self.lengths_mm))
            change = {"length_mm": self.lengths_mm[pk] + 1, "reason": "Made up"}
            if self.ask("PATCH", f"/api/v1/measurements/{pk}/", change):
                self.lengths_mm[pk] += 1

    def read(self, chance: random.Random) -> None:
        own = (f"/units/{self.unit}/", f"/inspections/{self.inspection}/")
        self.ask("GET", chance.choice((*_LISTS, *own)))

    def check_what_is_stored(self) -> None:
        listed = f"/api/v1/measurements/?inspection={self.inspection}&page_size=1000"
        rows = json.loads(content)["results"] if (content := self.ask("GET", listed)) else []
        stored = {row["id"]: row["length_mm"] for row in rows if row["verdict"]}
        for pk, length in self.lengths_mm.items():
            if stored.get(pk) != length:
                self.errors.append(f"Measurement {pk} is lost, wrong or not assessed")

    def ask(self, method: str, path: str, body: Any = None) -> bytes | None:
        headers = {"Cookie": self.cookie}
        if path.startswith("/api/"):
            headers = {"Authorization": f"Bearer {self.token}", "Content-Type": "application/json"}
        connection = HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_SECONDS)
        start = time.perf_counter()
        try:
            connection.request(method, path, body and json.dumps(body), headers)
            response = connection.getresponse()
            content = response.read()
            if response.status in (200, 201):
                return content
            self.errors.append(f"{method} {path}: {response.status} {content[:200]!r}")
        except (OSError, HTTPException) as error:
            self.errors.append(f"{method} {path}: {error!r}")
        finally:
            connection.close()
            self.seconds.append(time.perf_counter() - start)
        return None


def errors_of_crowd(service: Service, count: int, seconds: float) -> list[str]:
    accounts = json.loads(service.python(_ADD_PEOPLE % count))
    service.start()
    people = [Person(service.port, **account) for account in accounts]
    until = time.monotonic() + seconds
    with ThreadPoolExecutor(count) as pool:
        list(pool.map(lambda seed: people[seed].work(seed, until), range(count)))
    taken = [each for person in people for each in person.seconds]
    for person in people:
        person.check_what_is_stored()
    print(
        f"  {len(taken):,} requests, {sum(len(each.lengths_mm) for each in people):,} findings "
        f"recorded; median {1000 * statistics.median(taken):.0f} ms, longest {max(taken):.1f} s"
    )
    logged = [each.output[-2000:] for each in service.processes if "Traceback" in each.output]
    return [error for person in people for error in person.errors] + logged


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--people", type=int, default=20)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--units", type=int, default=200)
    parser.add_argument("--set-up", choices=SET_UPS)
    options, failed = parser.parse_args(), False
    for set_up in [options.set_up] if options.set_up else SET_UPS:
        print(f"{set_up}: {options.people} people for {options.seconds:g} s", flush=True)
        with service_with_fleet(set_up, max(options.units, options.people)) as service:
            errors = errors_of_crowd(service, options.people, options.seconds)
        print(f"  {len(errors)} errors; the goal is 0", *errors[:10], sep="\n  ")
        failed |= bool(errors)
    sys.exit(failed)


if __name__ == "__main__":
    main()
