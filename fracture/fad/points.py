"""Where flaws lie on the diagram, and how far from its boundary."""

from dataclasses import dataclass, replace

import numpy as np

from fracture import surface
from fracture.arrays import Flags, Floats, Real, Rows
from fracture.defaults import MPA_ROOT_M
from fracture.fad.cases import Cases
from fracture.fad.geometry import embedded_intensities, reference_stress
from fracture.fad.lines import OPTION_1, Line
from fracture.plasticity import FULL_CORRECTION_LR, LAST_FITTED_CHI, plasticity_correction

_LESSER_SHARES = np.linspace(0, 1, 8, endpoint=False)[:, None]
_PEAK_STEPS = 6
_TINY = 1e-30


@dataclass(frozen=True)
class Points:
    """Each flaw's Lr. The other arrays have a row for the deepest point (or an embedded flaw's
    top) and one for the ends. K is in MPa√m."""

    lr: Floats
    primary_k: Floats
    secondary_k: Floats
    rho: Floats
    kr: Floats


def locate(cases: Cases) -> Points:
    """Lr = σ_ref / σy, and Kr = (Kp + Ks) / K_mat + ρ at both points of each flaw."""
    return _points(cases, _unit_intensities(cases))


def margin(cases: Cases, line: Line = OPTION_1) -> Floats:
    """Above 0 for a flaw outside the diagram, or one that a lesser load would put outside (ours).

    ρ falls as Lr passes 0.8, and as one primary stress dilutes the other, at times faster than
    the rest of Kr rises. Taken alone, it could let more stress bring a flaw back inside.
    """
    units = _unit_intensities(cases)
    worst = _proportional_margin(cases, units, line)
    rows = np.flatnonzero(cases.bending_mpa)
    if rows.size:
        worst[rows] = np.maximum(worst[rows], _mixed_margin(cases, units, rows, line))
    return worst


def is_outside(cases: Cases, line: Line = OPTION_1) -> Flags:
    """Whether Kr > f(Lr) at either point or Lr is past the cut-off, at this or a lesser load."""
    return margin(cases, line) > 0


def _unit_intensities(cases: Cases) -> Floats:
    """K in MPa√m for 1 MPa, by load (membrane, bending), point and flaw."""
    depth, half, wall = cases.depth_mm, cases.half_length_mm, cases.thickness_mm
    shape = np.minimum(depth / half, 1), depth / wall
    membrane = surface.stress_intensity(1.0, np.array(surface.geometry_factors(*shape)), depth)
    units = np.array([membrane, membrane * np.array(surface.bending_factors(*shape))])
    if (rows := np.flatnonzero(cases.embedded)).size:
        inner = embedded_intensities(depth[rows] / 2, half[rows], cases.centre_mm[rows], 1.0)
        units[:, :, rows] = np.array(inner)
    return np.asarray(units / MPA_ROOT_M)


def _load_ratio(cases: Cases) -> Floats:
    sizes = cases.depth_mm, cases.half_length_mm, cases.ligament_mm, cases.thickness_mm
    stress_mpa = reference_stress(*sizes, cases.stress_mpa, cases.bending_mpa)
    return np.asarray(stress_mpa / cases.yield_mpa)


def _points(cases: Cases, units: Floats) -> Points:
    lr = _load_ratio(cases)
    primary = np.maximum(units[0] * cases.stress_mpa + units[1] * cases.bending_mpa, 0)
    secondary = units[0] * cases.residual_mpa
    chi = np.minimum(secondary * lr / np.maximum(primary, _TINY), 2 * LAST_FITTED_CHI)
    rho = plasticity_correction(chi, lr)
    return Points(lr, primary, secondary, rho, (primary + secondary) / cases.kmat + rho)


def _proportional_margin(cases: Cases, units: Floats, line: Line) -> Floats:
    """The worse of this load and the same load eased to where ρ starts to fall."""
    here = _points(cases, units)
    worst = _beyond(here, cases, line)
    if np.any(here.lr > FULL_CORRECTION_LR):
        eased = scaled(cases, FULL_CORRECTION_LR / np.maximum(here.lr, FULL_CORRECTION_LR))
        worst = np.maximum(worst, _beyond(_points(eased, units), cases, line))
    return worst


def _beyond(points: Points, cases: Cases, line: Line) -> Floats:
    by_fracture = points.kr.max(axis=0) - line.height(points.lr, cases)
    return np.asarray(np.maximum(by_fracture, points.lr - line.cut_off(cases)))


def _mixed_margin(cases: Cases, units: Floats, rows: Rows, line: Line) -> Floats:
    """The worst with less of one primary stress and all of the other."""
    cases, units = cases.take(rows), units[:, :, rows]
    membranes = [*(_LESSER_SHARES * cases.stress_mpa), _stress_at_highest_rho(cases, units)]
    bendings = _LESSER_SHARES * cases.bending_mpa
    lesser = replace(
        cases,
        stress_mpa=np.array([*membranes, *[cases.stress_mpa] * len(bendings)]),
        bending_mpa=np.array([*[cases.bending_mpa] * len(membranes), *bendings]),
    )
    return np.asarray(_proportional_margin(lesser, units[:, :, None], line).max(axis=0))


def _stress_at_highest_rho(cases: Cases, units: Floats) -> Floats:
    """The membrane stress, at most the flaw's own, at which χ is 5.2 at the deepest point."""
    bending_mpa = cases.bending_mpa * units[1, 0] / np.maximum(units[0, 0], _TINY)
    stress_mpa: Floats = np.zeros_like(bending_mpa)
    for _ in range(_PEAK_STEPS):
        lr = _load_ratio(replace(cases, stress_mpa=stress_mpa))
        wanted_mpa = cases.residual_mpa * lr / LAST_FITTED_CHI - bending_mpa
        stress_mpa = np.clip(wanted_mpa, 0, cases.stress_mpa)
    return stress_mpa


def scaled(cases: Cases, factor: Real) -> Cases:
    """With both primary stresses multiplied."""
    return replace(
        cases, stress_mpa=factor * cases.stress_mpa, bending_mpa=factor * cases.bending_mpa
    )
