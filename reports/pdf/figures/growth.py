"""A crack's depth against starts, by both methods."""

import math
from dataclasses import dataclass

from reportlab.graphics.shapes import Drawing, Shape

from casefile.explain.numbers import count, plain
from casefile.translation import gettext as _
from fracture.curves import growth_curves
from fracture.flaw import Flaw
from fracture.result import Result
from reports.pdf.figures import pen
from reports.pdf.figures.pen import Pen, Point, caption, stroke
from reports.pdf.styles import BLUE, FIGURE, GREEN, INK, MUTED
from reports.pdf.wording import limit_mm, mm

_WIDTH, _HEIGHT = 216.0, 152.0
_LEFT, _RIGHT, _BOTTOM, _TOP = 29.0, 204.0, 20.0, 124.0
_SHAPE = Pen(BLUE, 1.4)
_SIMPLE = Pen(INK, 0.8, (3.5, 1.8))
_NEEDED = Pen(GREEN, 0.7)
_AXIS = FIGURE.coloured(MUTED)


@dataclass(frozen=True, slots=True)
class _Axis:
    """From zero to a round number."""

    step: float
    steps: int
    start: float
    end: float

    @classmethod
    def covering(cls, highest: float, start: float, end: float) -> "_Axis":
        step = pen.round_step(highest / 5)
        return cls(step, math.ceil(highest / step), start, end)

    def at(self, value: float) -> float:
        return self.start + (self.end - self.start) * value / (self.step * self.steps)

    def ticks(self) -> list[tuple[float, float]]:
        return [(n * self.step, self.at(n * self.step)) for n in range(self.steps + 1)]


def growth_chart(flaw: Flaw, result: Result) -> Drawing | None:
    """None if the flaw is no crack, does not grow, or has no starts left to grow in."""
    curves = growth_curves(flaw, result)
    if curves is None or result.limit_depth_mm is None:
        return None
    grown = [
        (curve, line, name.format(starts=count(cycles)))
        for curve, cycles, line, name in (
            (curves.shape, result.cycles_shape, _SHAPE, _("Shape (ours): {starts}")),
            (curves.simple, result.cycles_simple, _SIMPLE, _("Simple (guideline): {starts}")),
        )
        if curve and cycles
    ]
    if not grown:
        return None
    needed, limit = result.required_cycles or 0.0, result.limit_depth_mm
    ends = [curve[-1] for curve, _line, _name in grown]
    x = _Axis.covering(max(needed, *(end[0] for end in ends)), _LEFT, _RIGHT)
    y = _Axis.covering(1.05 * max(limit, *(end[1] for end in ends)), _BOTTOM, _TOP)

    key = [(line, name) for _curve, line, name in grown]
    key.append((pen.LIMIT, _("Limit {depth}").format(depth=limit_mm(limit))))
    shapes = [*_axes(x, y), stroke([(_LEFT, y.at(limit)), (_RIGHT, y.at(limit))], pen.LIMIT)]
    if needed:
        key.append((_NEEDED, _("Needed: {starts}").format(starts=count(needed))))
        shapes.append(stroke([(x.at(needed), _BOTTOM), (x.at(needed), _TOP)], _NEEDED))
    for curve, line, _name in grown:
        points: list[Point] = [(x.at(cycles), y.at(depth)) for cycles, depth, _length in curve]
        shapes.append(stroke(points, line))

    drawing = pen.sheet(_WIDTH, _HEIGHT)
    for shape in (*shapes, *_key(key)):
        drawing.add(shape)
    return drawing


def _axes(x: _Axis, y: _Axis) -> list[Shape]:
    power = 3 * int(math.log10(max(1.0, x.step * x.steps / 100)) // 3)
    title = _("Starts") if not power else _("Starts × {factor}").format(factor=f"{10**power:,}")
    shapes = [
        stroke([(_LEFT, _TOP), (_LEFT, _BOTTOM), (_RIGHT, _BOTTOM)], pen.THIN),
        caption((_LEFT + _RIGHT) / 2, 2, title, _AXIS, "middle"),
    ]
    for value, position in x.ticks():
        shapes.append(stroke([(position, _BOTTOM), (position, _BOTTOM - 2)], pen.THIN))
        shapes.append(caption(position, _BOTTOM - 9, plain(value / 10**power), _AXIS, "middle"))
    for value, position in y.ticks()[1:]:
        shapes.append(stroke([(_LEFT, position), (_RIGHT, position)], pen.FAINT))
        shapes.append(caption(_LEFT - 3, position - 2.2, mm(plain(value)), _AXIS, "end"))
    return shapes


def _key(entries: list[tuple[Pen, str]]) -> list[Shape]:
    """Above the plot, where no curve can cross it."""
    shapes = []
    for index, (line, name) in enumerate(entries):
        x, y = 134 * (index // 2), _HEIGHT - 9 - 9 * (index % 2)
        shapes += [stroke([(x, y + 2.2), (x + 13, y + 2.2)], line), caption(x + 17, y, name)]
    return shapes
