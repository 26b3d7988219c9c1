"""People writing and reading at once.

Each person records and corrects findings through the API, and reads pages in between. All work
for one owner, and every two share a unit.
"""

import random
import statistics
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

from people import Answer, Person, RefusedError

from rows import Figure, Trial

SECONDS = 20
MOST_PAUSE_SECONDS = 0.4
_LISTS = ("/", "/schedule/", "/findings/", "/portfolio/", "/audit/", "/api/v1/units/")


@dataclass
class Engineer:
    person: Person
    unit: int
    inspection: int
    locations: list[int]
    #: The length that the service last acknowledged, by measurement.
    lengths_mm: dict[int, float] = field(default_factory=dict)

    def work(self, seed: int, until: float) -> list[float]:
        """Return the seconds that each answer took."""
        chance, seconds = random.Random(seed), []
        while time.monotonic() < until:
            step = chance.choice((self.record, self.correct, self.read, self.read))
            seconds.append(step(chance).seconds)
            time.sleep(chance.uniform(0, MOST_PAUSE_SECONDS))
        return seconds

    def record(self, chance: random.Random) -> Answer:
        found = {
            "location": chance.choice(self.locations),
            "inspection": self.inspection,
            "length_mm": chance.randint(3, 40),
            "method": ["MT"],
        }
        answer = self.person.post("findings", found)
        self.lengths_mm[answer.json()["measurement"]] = found["length_mm"]
        return answer

    def correct(self, chance: random.Random) -> Answer:
        if not self.lengths_mm:
            return self.record(chance)
        pk = chance.choice(list(self.lengths_mm))
        self.lengths_mm[pk] += 1
        change = {"length_mm": self.lengths_mm[pk], "reason": "Made up"}
        return self.person.patch(f"measurements/{pk}", change)

    def read(self, chance: random.Random) -> Answer:
        own = (f"/units/{self.unit}/", f"/inspections/{self.inspection}/")
        return self.person.get(chance.choice((*_LISTS, *own)))

    def check_what_is_stored(self) -> None:
        rows = self.person.listed("measurements", inspection=self.inspection)
        stored = {row["id"]: row["length_mm"] for row in rows if row["verdict"]}
        for pk, length in self.lengths_mm.items():
            if stored.get(pk) != length:
                raise RefusedError(f"Measurement {pk} is lost, wrong or not assessed.")


def crowd(trial: Trial) -> Iterator[Figure]:
    with trial.serving(trial.small_fleet()) as running:
        people, engineers = running.people, []
        for n, unit in enumerate(people[0].listed("units", page_size=len(people) // 2)):
            inspection = people[0].open_inspection(unit["id"])
            locations = [each["id"] for each in people[0].listed("locations", unit=unit["id"])]
            pair = people[2 * n : 2 * n + 2]
            engineers += [Engineer(each, unit["id"], inspection, locations) for each in pair]
        with ThreadPoolExecutor(len(engineers)) as pool:
            # Every web process compiles its templates before the clock starts.
            list(pool.map(people[0].get, _LISTS * 4))
            running.settle()
            start = time.monotonic()
            until = start + trial.scaled(SECONDS, least=3)
            shifts = [pool.submit(each.work, seed, until) for seed, each in enumerate(engineers)]
            taken = [seconds for shift in shifts for seconds in shift.result()]
        rate = len(taken) / (time.monotonic() - start)
        for engineer in engineers:
            engineer.check_what_is_stored()
        yield Figure("median answer", statistics.median(taken), "s", most=0.4)
        yield Figure("longest answer", max(taken), "s")
        yield Figure("answers a second", rate)
