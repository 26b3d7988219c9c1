"""What the drawings share: strokes, captions and round numbers."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from reportlab.graphics.shapes import Drawing, Polygon, PolyLine, Shape, String
from reportlab.lib.colors import Color

from presentation.styles import AMBER, BLUE, FIGURE, INK, MUTED, RED, REGULAR, RULE, Style
from presentation.typesetting import printable

Point = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Pen:
    colour: Color
    width: float = 0.7
    dashes: tuple[float, ...] | None = None


# Each limit has its own dashes, so that it can be told apart without colour.
GRIND_OUT = Pen(BLUE, dashes=(4, 2))
LIMIT = Pen(AMBER, 0.9, (1, 1.6))
CRITICAL = Pen(RED, dashes=(6, 1.5, 1, 1.5))
OUTLINE = Pen(INK)
THIN = Pen(MUTED, 0.35)
FAINT = Pen(RULE, 0.3)
LABEL = FIGURE.coloured(MUTED)


def sheet(width: float, height: float, shapes: Iterable[Shape] = ()) -> Drawing:
    # Without an initial font, reportlab refers to Times, which is not embedded.
    return Drawing(width, height, *shapes, initialFontName=REGULAR)


def stroke(points: Iterable[Point], pen: Pen) -> PolyLine:
    return PolyLine(
        _flat(points), strokeColor=pen.colour, strokeWidth=pen.width, strokeDashArray=pen.dashes
    )


def area(points: Iterable[Point], fill: Color, pen: Pen | None = None) -> Polygon:
    if pen is None:
        return Polygon(_flat(points), fillColor=fill, strokeColor=None)
    return Polygon(
        _flat(points),
        fillColor=fill,
        strokeColor=pen.colour,
        strokeWidth=pen.width,
        strokeDashArray=pen.dashes,
        strokeLineJoin=1,
    )


def caption(x: float, y: float, text: str, style: Style = FIGURE, anchor: str = "start") -> String:
    return String(
        x,
        y,
        printable(text, style),
        fontName=style.font,
        fontSize=style.size,
        fillColor=style.colour,
        textAnchor=anchor,
    )


def round_step(least: float) -> float:
    """The smallest of 1, 2, 5, 10, 20 and so on, or their tenths, that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10, 20) if factor * power >= least)


def spread(wanted: Sequence[float], gap: float, last: float) -> list[float]:
    """Move rising positions until they are `gap` apart and none is beyond `last`."""
    placed: list[float] = []
    for position in wanted:
        placed.append(max(position, placed[-1] + gap) if placed else position)
    for index in reversed(range(len(placed))):
        placed[index] = min(placed[index], last)
        last = placed[index] - gap
    return placed


def _flat(points: Iterable[Point]) -> list[float]:
    return [round(coordinate, 2) for point in points for coordinate in point]
