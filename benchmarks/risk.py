"""The probability of failure beside damocles, in processor time on one core.

From the project's folder, with the `benchmark` extra installed: python -m benchmarks.risk
"""

import argparse
import resource
import sys
import time
from datetime import date
from math import exp, log, sqrt

from fracture import Flaw, Method, Turbine, Zone, assess
from fracture.risk import failure_curve

GOAL_RATIO, GOAL_MB = 20, 500
STARTS = 10_000
FLAW = Flaw(
    turbine=Turbine.FRANCIS,
    zone=Zone.A,
    inspected=date(2025, 1, 1),
    thickness_mm=50,
    length_mm=40,
    depth_mm=6,
    method=(Method.UT,),
    yield_mpa=355,
    stress_mpa=200,
    kmat=120,
)


def ours(samples: int) -> tuple[float, float]:
    [result] = assess([FLAW])
    start = time.process_time()
    curve = failure_curve(FLAW, result, starts=range(0, STARTS + 1, 200), samples=samples)
    assert curve
    return time.process_time() - start, curve.probability[-1]


def theirs(samples: int) -> tuple[float, float]:
    """The same crack and scatter, in metres. Its shape stays fixed, and it fails by K alone."""
    import damocles

    def lognormal(median: float, variation: float) -> damocles.Lognormal:
        return damocles.Lognormal(median * sqrt(1 + variation**2), variation)

    paris_c = 1e-12 * 1000**1.5 / 1000
    variables = {
        "initial_flaw": lognormal(0.006, 0.25),  # its normal is not cut off at zero
        "stress_range": lognormal(200, 0.1),
        "toughness": lognormal(120 * exp(1.645 * sqrt(log(1.09))), 0.3),
        "paris_c": lognormal(paris_c, sqrt(exp((0.18 * log(10)) ** 2) - 1)),
    }
    shape = damocles.NewmanRajuSurfaceCrack(thickness=0.05, width=10, aspect=0.3)
    study = damocles.DamageToleranceStudy(
        "crack", variables, shape, damocles.ParisLaw(paris_c, 3), STARTS, n_samples=samples, seed=0
    )
    start = time.process_time()
    probability = study.run().pof
    return time.process_time() - start, probability


def peak_mb() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1_000_000)
    parser.add_argument("--peer-samples", type=int, default=100_000, help="0 leaves it out")
    given = parser.parse_args()
    seconds, probability = ours(given.samples)
    megabytes = peak_mb()
    print(f"Stayring: {given.samples:,} samples in {seconds:.2f} s, P = {probability:.3g}")
    print(f"  peak memory {megabytes:.0f} MB (goal: {GOAL_MB})")
    met = megabytes <= GOAL_MB
    if given.peer_samples:
        timed, probability = theirs(given.peer_samples)
        scaled = timed * given.samples / given.peer_samples
        print(f"damocles: {given.peer_samples:,} samples in {timed:.2f} s, P = {probability:.3g}")
        if given.peer_samples != given.samples:
            print(f"  scaled in proportion to {given.samples:,} samples: {scaled:.1f} s")
        print(f"Ratio: {scaled / seconds:.1f} (goal: {GOAL_RATIO})")
        met &= scaled / seconds >= GOAL_RATIO
    sys.exit(0 if met else 1)


if __name__ == "__main__":
    main()
