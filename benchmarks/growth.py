"""Growth in depth and length beside scipy's integration, and the whole assessment, on one core.

From the project's folder: python -m benchmarks.growth
"""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from fracture import assess
from fracture.arrays import Floats
from tests.fracture.cases import read_flaws
from tests.fracture.reference import engine_cycles, extreme_flaws, scipy_cycles, usual_flaws

FLAWS = 300_000
CHECKED = 2000
FLEET_COPIES = 334


def processor_seconds(work: Callable[[], object]) -> float:
    """The best of three, in processor time, which other programs disturb least."""
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def compare(name: str, flaws: tuple[Floats, ...]) -> None:
    rate = FLAWS / processor_seconds(partial(engine_cycles, *flaws))
    sample = np.array(flaws)[:, :CHECKED]
    start = time.process_time()
    expected = np.array([scipy_cycles(*flaw) for flaw in sample.T.tolist()])
    scipy_rate = CHECKED / (time.process_time() - start)
    error = np.abs(engine_cycles(*sample) - expected) / np.where(expected > 0, expected, 1)
    print(
        f"{name}: {rate:,.0f} flaws/s, scipy {scipy_rate:,.0f}, ratio {rate / scipy_rate:,.0f};"
        f" worst difference of {CHECKED}: {error.max():.4%}"
    )


def main() -> None:
    compare("usual flaws", usual_flaws(FLAWS, seed=1))
    compare("whole input range", extreme_flaws(FLAWS, seed=1))
    fleet = read_flaws("fleet.csv")
    flaws = [
        replace(flaw, line=f"{copy}/{flaw.line}") for copy in range(FLEET_COPIES) for flaw in fleet
    ]
    print(f"assess, {len(flaws):,} flaws: {processor_seconds(partial(assess, flaws)):.2f} s")


if __name__ == "__main__":
    main()
