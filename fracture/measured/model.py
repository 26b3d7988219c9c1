"""The model's growth over some starts, and the starts that it needs for some growth."""

from dataclasses import dataclass

import numpy as np

from fracture.arrays import Columns, Flags, Floats, Rows, first_crossing
from fracture.growth import Grown, Stop, grow
from fracture.paris import THRESHOLD, growth_rate
from fracture.surface import point_intensities


@dataclass(frozen=True, kw_only=True)
class Cracks(Columns):
    """Cracks under their loads. One that reaches the far side lengthens on at its last rate."""

    depth_mm: Floats
    half_length_mm: Floats
    thickness_mm: Floats
    stress_range_mpa: Floats
    bending_mpa: Floats
    paris_c: Floats
    paris_m: Floats

    def growth_mm(self, starts: Floats) -> tuple[Floats, Floats]:
        """The modelled growth over those starts, in depth and in whole length."""
        through = self._grow(self.thickness_mm, THRESHOLD)
        grows = np.isfinite(through.cycles) & (starts > 0)
        depth = np.where(grows, through.depth_mm, self.depth_mm)
        half = np.where(grows, through.half_length_mm, self.half_length_mm)
        half += np.maximum(starts - through.cycles, 0) * self._surface_rate(through)
        if (rows := np.flatnonzero(grows & (starts < through.cycles))).size:
            after = self.take(rows)._after(starts[rows], through.cycles[rows])
            depth[rows], half[rows] = after.depth_mm, after.half_length_mm
        return depth - self.depth_mm, 2 * (half - self.half_length_mm)

    def starts_for(self, growth_mm: Floats, in_depth: Flags) -> Floats:
        """The starts that this growth takes.

        No threshold applies, as the cracks were seen to grow.
        """
        final_mm = np.minimum(
            np.where(in_depth, self.depth_mm + growth_mm, np.inf), self.thickness_mm
        )
        half_mm = self.half_length_mm + growth_mm / 2

        def long_enough(_depth: Floats, half: Floats, rows: Rows) -> Floats:
            return np.where(in_depth[rows], -1.0, np.log(half / half_mm[rows]))

        end = self._grow(final_mm, 0, long_enough)
        left_mm = np.where(in_depth, 0, np.maximum(half_mm - end.half_length_mm, 0))
        return end.cycles + left_mm / self._surface_rate(end)

    def _after(self, starts: Floats, through_cycles: Floats) -> Grown:
        def beyond(deepening_mm: Floats, rows: Rows) -> Floats:
            cracks = self.take(rows)
            return cracks._grow(cracks.depth_mm + deepening_mm, 0).cycles - starts[rows]

        left_mm = self.thickness_mm - self.depth_mm
        deepening_mm = first_crossing(beyond, left_mm, -starts, through_cycles - starts)
        return self._grow(self.depth_mm + deepening_mm, 0)

    def _grow(self, final_depth_mm: Floats, threshold: float, stop: Stop | None = None) -> Grown:
        return grow(**vars(self), final_depth_mm=final_depth_mm, threshold=threshold, stop=stop)

    def _surface_rate(self, at: Grown) -> Floats:
        loads = self.thickness_mm, self.stress_range_mpa, self.bending_mpa
        _deepest, surface = point_intensities(at.depth_mm, at.half_length_mm, *loads)
        return np.asarray(growth_rate(surface, self.paris_c, self.paris_m))
