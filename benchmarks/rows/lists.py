"""The heaviest lists of a large fleet. `pages.py` times all the others."""

import math
from collections.abc import Iterator

from made_up import findings_file

from rows import Figure, Trial

UNITS = 5000
TIMES = 20
WARM_UPS = 2


def lists(trial: Trial) -> Iterator[Figure]:
    addresses = (
        "/",
        "/?q=plant+7&status=hold",
        "/schedule/",
        "/portfolio/",
        "/findings/?q=plant+7",
        "/findings/?work=on",
        "/findings/?verdict=accept",
        f"/findings/?page={trial.scaled(1500)}",
        "/api/v1/findings/?verdict=accept&page=2",
    )
    with trial.serving(findings_file(trial.scaled(UNITS, least=20))) as running:

        def seconds(address: str, times: int) -> list[float]:
            taken = [running.people[0].get(address).seconds for _ in range(WARM_UPS + times)]
            return sorted(taken[WARM_UPS:])

        for address in addresses:
            taken = seconds(address, trial.scaled(TIMES, least=3))
            p95 = taken[math.ceil(0.95 * len(taken)) - 1]
            yield Figure(f"p95 of {address}", 1000 * p95, "ms", most=150)
        yield Figure("median of /api/v1/schedule/", seconds("/api/v1/schedule/", 3)[1], "s", most=1)
