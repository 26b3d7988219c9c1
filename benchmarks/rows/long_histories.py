"""The wait for a save that adds to a long history, and to one a tenth as long."""

import statistics
from collections.abc import Callable, Iterator
from datetime import date, timedelta

from made_up import HEADER, PLANT_PREFIX
from people import Answer, Person, today

from rows import Figure, Trial
from rows.saves import Visit

MEASUREMENTS = 400
READINGS = 10_957
TIMES = 5
PLANT = f"{PLANT_PREFIX} 0"


def _days_ago(days: int) -> str:
    return (date.fromisoformat(today()) - timedelta(days)).isoformat()


def _with_measurements(person: Person, unit: dict, count: int) -> Callable[[int], Answer]:
    """Import a crack that was measured every week, and return what measures it again."""
    rows = [
        f"Old,{PLANT},{unit['name']},francis,1975,{_days_ago(7 * (count - n))},Old weld,A,50,"
        f"TTStE36,UT,{8 + 3 * n / count:.2f},1.5,100,300"
        for n in range(count)
    ]
    table = "\n".join([HEADER, *rows])
    person.upload("imports", "made-up.csv", table, kind="findings", new_names=True)
    [finding] = person.listed("findings", unit=unit["id"], label="Old")
    visit = Visit(person, person.open_inspection(unit["id"]), finding["id"], finding["location"])
    return lambda turn: visit.measure_by_api()


def _with_readings(person: Person, unit: dict, count: int) -> Callable[[int], Answer]:
    """Import a start counter's daily readings, and return what adds the next day's."""
    rows = [f"{PLANT},{unit['name']},{_days_ago(TIMES + count - n)},{n}" for n in range(count)]
    table = "\n".join(["plant,unit,date,starts", *rows])
    person.upload("imports", "made-up.csv", table, kind="starts")
    return lambda turn: person.post(
        "readings", {"unit": unit["id"], "date": _days_ago(TIMES - turn), "starts": count + turn}
    )


def long_histories(trial: Trial) -> Iterator[Figure]:
    cases = {
        "measurements": (_with_measurements, trial.scaled(MEASUREMENTS, least=10)),
        "readings": (_with_readings, trial.scaled(READINGS, least=10)),
    }
    with trial.serving(trial.small_fleet()) as running:
        person = running.people[0]
        [plant] = person.listed("plants", name=PLANT)
        units = person.listed("units", plant=plant["id"])

        def median_ms(add: Callable[[int], Answer]) -> float:
            running.settle()
            return 1000 * statistics.median(add(turn).seconds for turn in range(TIMES))

        for records, (fill, count) in cases.items():
            long, short = (median_ms(fill(person, units.pop(), n)) for n in (count, count // 10))
            yield Figure(f"one more after {count:,} {records}", long, "ms")
            yield Figure(f"one more after {count // 10:,} {records}", short, "ms")
            yield Figure(f"{records}: times that of a tenth as many", long / short, most=2)
