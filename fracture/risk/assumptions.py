"""What a risk run took for granted, in words and with its numbers."""

from collections.abc import Iterator
from math import inf

from fracture.flaw import Flaw
from fracture.result import FadResult, Result
from fracture.risk.sampling import toughness_cap
from fracture.risk.scatter import Scatter

ALREADY_FAILED = "As assessed, the crack is already critical or at 0.8 of the wall."
INDEPENDENT = (
    "The unit fails when any of its cracks does. They are taken as independent, which errs high "
    "where they share a load or a steel. Each one's starts count from its own measurement. "
    "Cracks that nobody has found are left out."
)


def distributions(flaw: Flaw, result: Result, scatter: Scatter) -> Iterator[str]:
    yield (
        "Failure is the crack becoming critical or reaching 0.8 of the wall. It grows in depth "
        "and length, with no threshold, from the day that it was measured."
    )
    if result.embedded:
        yield "The embedded flaw grows as a surface crack of its full height, as assessed."
    if result.fad:
        yield _diagram(result, result.fad)
    yield _growth_rate(result, scatter)
    yield _depth(result, scatter)
    yield _stress(result, scatter)
    yield _toughness(flaw, result, scatter)


def _diagram(result: Result, fad: FadResult) -> str:
    scope = "Samples are judged by the CTOD design curve, not by the failure assessment diagram."
    sooner = fad.cycles is not None and fad.cycles < 0.99 * (result.cycles_shape or inf)
    if sooner or fad.critical_depth_mm < (result.critical_depth_mm or 0.0):
        return f"{scope} The diagram is stricter for this crack, so the probability may be too low."
    return scope


def _growth_rate(result: Result, scatter: Scatter) -> str:
    if "growth_rate" not in scatter.vary:
        return f"Growth rate: fixed at C = {result.paris_c:.3g}."
    return (
        f"Growth rate: lognormal with median C = {result.paris_c:.3g}, and a deviation of "
        f"{scatter.growth_rate_deviation:g} in its logarithm to base 10."
    )


def _depth(result: Result, scatter: Scatter) -> str:
    if "depth" not in scatter.vary:
        return f"Depth: fixed at {result.depth_mm:g} mm."
    if not result.depth_assumed:
        return (
            f"Depth: normal around {result.depth_mm:g} mm, with a deviation of "
            f"{scatter.depth_deviation_mm:g} mm, within the wall."
        )
    floor = f", and at least {result.given_depth_mm:g} mm" if result.given_depth_mm else ""
    return (
        f"Depth: not measured, so uniform from {scatter.least_aspect:g} to "
        f"{scatter.greatest_aspect:g} times half the length{floor}."
    )


def _stress(result: Result, scatter: Scatter) -> str:
    peak_mpa = result.stress_mpa + result.bending_mpa
    range_mpa = result.load_factor * (result.stress_range_mpa + result.bending_mpa)
    values = f"{peak_mpa:.4g} MPa, with a range of {range_mpa:.4g} MPa"
    if "stress" not in scatter.vary:
        return f"Stress: fixed at {values}."
    variation = 100 * scatter.stress_variation
    return f"Stress: lognormal with median {values}. Both vary together, by {variation:g}%."


def _toughness(flaw: Flaw, result: Result, scatter: Scatter) -> str:
    used = (("CTOD", result.ctod_mm, "mm"), ("K", result.kmat, "MPa√m"))
    values = " and ".join(f"{name} = {value:.4g} {unit}" for name, value, unit in used if value)
    if "toughness" not in scatter.vary:
        return f"Toughness: fixed at {values}."
    if result.t0_c is None:
        variation = 100 * scatter.toughness_variation
        return f"Toughness: lognormal with {variation:g}% variation and its 5% point at {values}."
    return (
        f"Toughness: the Master Curve's Weibull of shape {scatter.weibull_shape:g}, for T0 = "
        f"{result.t0_c:.4g} °C at {result.temperature_c:g} °C, and at most "
        f"{toughness_cap(flaw, result):.4g} MPa√m."
    )
