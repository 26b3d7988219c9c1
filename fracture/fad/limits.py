"""How much more load, or depth, takes a flaw to the diagram's boundary."""

from collections.abc import Callable

import numpy as np

from fracture.arrays import Flags, Floats
from fracture.fad.cases import Cases
from fracture.fad.lines import OPTION_1, Line
from fracture.fad.points import is_outside, locate, scaled

_HALVINGS = 18
#: Any longer is as good as endless, and would leave no section at all at the far wall.
_LEAST_ASPECT = 1e-9
_LEAST_DEPTH_MM = 1e-30


def reserve_factor(cases: Cases, line: Line = OPTION_1) -> Floats:
    """The factor on both primary stresses at which each flaw leaves the diagram.

    It is below 1 for a flaw outside, and 0 where the residual stress alone puts it there.
    """
    outside = is_outside(cases, line)
    collapse = line.cut_off(cases) / locate(cases).lr
    low, high = np.where(outside, 0.0, 1.0), np.where(outside, np.minimum(collapse, 1), collapse)
    return _last_inside(lambda factor: is_outside(scaled(cases, factor), line), low, high)


def critical_depth(cases: Cases, line: Line = OPTION_1) -> Floats:
    """The depth in mm, at most B, at which a flaw of the same a/c leaves the diagram.

    For an embedded flaw it is the full height about the same centre. If that is still inside
    when the ligament is B/8, it is the depth of the surface flaw that it then becomes (ours).
    """
    top_mm = np.maximum(cases.opening_height_mm, cases.depth_mm)
    at_top = _in_proportion(cases, np.where(cases.embedded, top_mm, cases.depth_mm))
    opens = cases.embedded & ~is_outside(at_top, line)
    start = _in_proportion(cases, np.where(opens, top_mm, cases.depth_mm)).opened(opens)

    def outside(depth_mm: Floats) -> Flags:
        return is_outside(_in_proportion(start, np.maximum(depth_mm, _LEAST_DEPTH_MM)), line)

    now = outside(start.depth_mm)
    low = np.where(now & ~opens, 0.0, start.depth_mm)
    high = np.where(now, start.depth_mm, np.where(start.embedded, top_mm, start.thickness_mm))
    return np.where(outside(high), _last_inside(outside, low, high), high)


def _in_proportion(cases: Cases, depth_mm: Floats) -> Cases:
    aspect = np.maximum(cases.depth_mm / cases.half_length_mm, _LEAST_ASPECT)
    same = depth_mm == cases.depth_mm
    return cases.resized(depth_mm, np.where(same, cases.half_length_mm, depth_mm / aspect))


def _last_inside(outside: Callable[[Floats], Flags], low: Floats, high: Floats) -> Floats:
    """Bisection, since a yield plateau puts a step in the boundary."""
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        beyond = outside(middle)
        low, high = np.where(beyond, low, middle), np.where(beyond, middle, high)
    return low
