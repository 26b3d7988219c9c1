"""Random draws in blocks, and the cracks that they stand for.

A sample's draws depend only on the seed and its place. Every input is a rising function of its
own draw, so two flaws, or two plans, are compared on the same luck.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import log1p, sqrt

import numpy as np
from scipy.special import ndtr, ndtri

from fracture.arrays import Columns, Floats, Real
from fracture.design_curve import strain_ratio, tolerable_size_from_ctod, tolerable_size_from_k
from fracture.flaw import Flaw
from fracture.growth import Grown, Stop, grow, until_critical
from fracture.result import Result
from fracture.risk.scatter import MAX_SAMPLES, MAX_SEED, Scatter, require
from fracture.surface import FITTED_RELATIVE_DEPTH, half_length
from fracture.toughness.charpy import upper_shelf_toughness
from fracture.toughness.evidence import (
    FAILURE_PROBABILITY,
    UNKNOWN_SHELF_TOUGHNESS,
    cleavage_toughness,
    crack_front,
)

#: Changing it changes every seed's answer.
BLOCK = 32_768
FAILURE_DEPTH_SHARE = FITTED_RELATIVE_DEPTH
LEAST_DEPTH_MM = 0.01
#: The Master Curve's lowest toughness, in MPa√m.
_LEAST_TOUGHNESS = 20.0
_EDGE = 2.0**-53


@dataclass(frozen=True)
class Draws(Columns):
    """For each sample, a number between 0 and 1 for each thing that is uncertain."""

    growth_rate: Floats
    depth: Floats
    stress: Floats
    toughness: Floats
    detection: Floats
    remnant: Floats


@dataclass(frozen=True)
class Cracks(Columns):
    depth_mm: Floats
    half_length_mm: Floats
    thickness_mm: Floats
    stress_range_mpa: Floats
    bending_mpa: Floats
    paris_c: Floats
    paris_m: Floats
    tolerable_mm: Floats

    def grown(self, stop: Stop | None = None) -> Grown:
        """With no threshold, to 0.8 B or until `stop`; by default, until critical."""
        return grow(
            depth_mm=self.depth_mm,
            half_length_mm=self.half_length_mm,
            thickness_mm=self.thickness_mm,
            stress_range_mpa=self.stress_range_mpa,
            bending_mpa=self.bending_mpa,
            paris_c=self.paris_c,
            paris_m=self.paris_m,
            final_depth_mm=FAILURE_DEPTH_SHARE * self.thickness_mm,
            threshold=0.0,
            stop=stop or until_critical(self.thickness_mm, self.tolerable_mm),
        )


def has_figures(result: Result) -> bool:
    """Only a crack has: a pore, a ground cavity or a clean weld does not grow."""
    return result.limit_depth_mm is not None


def has_failed(flaw: Flaw, result: Result) -> bool:
    """Critical as assessed, or measured at the depth that counts as failure."""
    too_deep = (result.depth_mm or 0.0) >= FAILURE_DEPTH_SHARE * flaw.thickness_mm
    return bool(result.critical) or (too_deep and not result.depth_assumed)


def check_run(samples: int, seed: int) -> None:
    require("samples", samples, 1, MAX_SAMPLES)
    require("seed", seed, 0, MAX_SEED)


def block_count(samples: int) -> int:
    """How many blocks a run has. They are numbered from 0."""
    return -(-samples // BLOCK)


def draw(samples: int, seed: int, blocks: Iterable[int] | None = None) -> Iterator[Draws]:
    """A longer run begins with the samples of a shorter one."""
    for block in range(block_count(samples)) if blocks is None else blocks:
        require("block", block, 0, block_count(samples) - 1)
        stream = np.random.PCG64(np.random.SeedSequence(seed, spawn_key=(block,)))
        numbers = np.random.Generator(stream).random((min(BLOCK, samples - block * BLOCK), 6))
        yield Draws(*np.maximum(numbers.T, _EDGE, order="C"))


def as_found(flaw: Flaw, result: Result, scatter: Scatter, draws: Draws) -> Cracks:
    depth_mm = depths(flaw, result, scatter, draws)
    return cracks(flaw, result, scatter, draws, depth_mm, result.length_mm, flaw.thickness_mm)


def cracks(
    flaw: Flaw,
    result: Result,
    scatter: Scatter,
    draws: Draws,
    depth_mm: Floats,
    length_mm: Real,
    wall_mm: Real,
) -> Cracks:
    """Cracks of these sizes in the flaw's place. A thinner wall carries the same load."""
    load = flaw.thickness_mm / wall_mm
    if "stress" in scatter.vary:
        load = load * np.exp(_log_deviation(scatter.stress_variation) * ndtri(draws.stress))
    paris_c: Real = result.paris_c
    if "growth_rate" in scatter.vary:
        paris_c = paris_c * 10 ** (scatter.growth_rate_deviation * ndtri(draws.growth_rate))
    columns = np.broadcast_arrays(
        depth_mm,
        half_length(depth_mm, length_mm),
        wall_mm,
        load * result.load_factor * result.stress_range_mpa,
        load * result.load_factor * result.bending_mpa,
        paris_c,
        result.paris_m,
        _tolerable_mm(flaw, result, scatter, draws, load),
    )
    return Cracks(*columns)


def depths(flaw: Flaw, result: Result, scatter: Scatter, draws: Draws) -> Floats:
    assessed_mm, wall_mm = result.depth_mm or 0.0, flaw.thickness_mm
    if "depth" not in scatter.vary:
        return np.full(draws.depth.size, assessed_mm, float)
    if result.depth_assumed:
        spread = scatter.greatest_aspect - scatter.least_aspect
        depth_mm = (scatter.least_aspect + spread * draws.depth) * result.length_mm / 2
        depth_mm = np.maximum(depth_mm, result.given_depth_mm or 0.0)
    else:
        deviation_mm = scatter.depth_deviation_mm
        first, last = ndtr((np.array([0.0, wall_mm]) - assessed_mm) / deviation_mm)
        depth_mm = assessed_mm + deviation_mm * ndtri(first + (last - first) * draws.depth)
    return np.clip(depth_mm, LEAST_DEPTH_MM, wall_mm)


def toughness_cap(flaw: Flaw, result: Result) -> float:
    """The most that a K from T0 may be, as in the assessment."""
    if flaw.upper_shelf_j is None:
        return UNKNOWN_SHELF_TOUGHNESS
    front_mm = crack_front(flaw.thickness_mm, result.length_mm)
    return float(upper_shelf_toughness(flaw.upper_shelf_j, result.yield_mpa, front_mm))


def _tolerable_mm(flaw: Flaw, result: Result, scatter: Scatter, draws: Draws, load: Real) -> Real:
    kmat: Real = np.nan if result.kmat is None else result.kmat
    ctod_mm: Real = np.nan if result.ctod_mm is None else result.ctod_mm
    if "toughness" in scatter.vary and result.t0_c is not None:
        kmat = _weibull_toughness(flaw, result, scatter.weibull_shape, draws.toughness)
    elif "toughness" in scatter.vary:
        score = ndtri(draws.toughness) - ndtri(FAILURE_PROBABILITY)
        factor = np.exp(_log_deviation(scatter.toughness_variation) * score)
        kmat, ctod_mm = kmat * factor, ctod_mm * factor
    peak_mpa = load * (result.stress_mpa + result.bending_mpa)
    ratio = strain_ratio(peak_mpa, result.yield_mpa, result.stress_relieved)
    return np.fmin(
        tolerable_size_from_k(kmat, result.yield_mpa, ratio),
        tolerable_size_from_ctod(ctod_mm, result.yield_mpa, ratio),
    )


def _weibull_toughness(flaw: Flaw, result: Result, shape: float, chance: Floats) -> Real:
    """Through the assessment's 5% value, so that it also serves past the curve's reach."""
    front_mm = crack_front(flaw.thickness_mm, result.length_mm)
    low = cleavage_toughness(result.temperature_c, result.t0_c, front_mm, result.yield_mpa)
    stretch = (np.log1p(-chance) / log1p(-FAILURE_PROBABILITY)) ** (1 / shape)
    cleavage = _LEAST_TOUGHNESS + (low - _LEAST_TOUGHNESS) * stretch
    return np.minimum(cleavage, toughness_cap(flaw, result))


def _log_deviation(variation: float) -> float:
    return sqrt(log1p(variation**2))
