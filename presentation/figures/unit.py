"""A unit's schematic pictures, with a mark on each hot spot."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from reportlab.graphics.shapes import Circle, Drawing
from reportlab.lib.colors import Color, HexColor

from presentation.drawing import Picture
from presentation.drawing.geometry import Ink
from presentation.drawing.overviews import MARKER_RADIUS
from presentation.figures.pen import OUTLINE, THIN, Pen, Point, area, caption, sheet, stroke
from presentation.styles import FIGURE, MUTED, RULE, STEEL, WHITE, Style
from presentation.typesetting import one_line, wrap

_FILLS = {
    Ink.WATER: HexColor("#e6f0f8"),
    Ink.STEEL: STEEL,
    Ink.CUT: RULE,
    Ink.OPENING: WHITE,
    Ink.ARROW: MUTED,
}
_LINES = {Ink.SEAM: THIN, Ink.WALL: OUTLINE, Ink.FLOW: Pen(MUTED)}
_SMALL = Style(6, 6.6)
_LEAST_TEXT_WIDTH = 24


@dataclass(frozen=True, slots=True)
class Mark:
    text: str
    colour: Color
    fill: Color = WHITE
    dashed: bool = False

    @property
    def pen(self) -> Pen:
        return Pen(self.colour, 0.9, (2, 1.5) if self.dashed else None)

    @property
    def ink(self) -> Color:
        return WHITE if self.fill == self.colour else self.colour


class _Sheet:
    """A picture's background at a given width. Its y runs down, and the page's runs up."""

    def __init__(self, picture: Picture, width: float) -> None:
        self.scale = width / picture.width
        self.drawing = sheet(width, picture.height * self.scale)
        for ink, outline in picture.shapes:
            points = self.points(outline)
            line = _LINES.get(ink)
            self.drawing.add(stroke(points, line) if line else area(points, _FILLS[ink], THIN))
        for text, centre in picture.labels:
            self.write(centre, [text], _SMALL.coloured(MUTED))

    def points(self, outline: Iterable[Point]) -> list[Point]:
        return [(x * self.scale, self.drawing.height - y * self.scale) for x, y in outline]

    def write(self, centre: Point, lines: list[str], style: Style) -> None:
        [(x, y)] = self.points([centre])
        y += (len(lines) - 1) * style.leading / 2 - 0.33 * style.size
        for index, line in enumerate(lines):
            self.drawing.add(caption(x, y - index * style.leading, line, style, "middle"))


def whole_unit(picture: Picture, marks: Mapping[str, Mark], width: float) -> Drawing:
    """Draws the whole unit, with a ring on each part that holds its mark's text."""
    page = _Sheet(picture, width)
    for spot in picture.spots:
        page.drawing.add(area(page.points(spot.outline), RULE, THIN))
    for spot in picture.spots:
        mark, [(x, y)] = marks[spot.key], page.points([spot.centre])
        ring = Circle(x, y, 0.9 * MARKER_RADIUS * page.scale, fillColor=mark.fill)
        ring.strokeColor, ring.strokeWidth = mark.colour, mark.pen.width
        ring.strokeDashArray = mark.pen.dashes
        page.drawing.add(ring)
        page.write(spot.centre, [mark.text], FIGURE.bold().coloured(mark.ink))
    return page.drawing


def one_part(picture: Picture, marks: Mapping[str, Mark], width: float) -> Drawing:
    """Draws one part, with each spot filled by its mark. A mark without text shows the caption."""
    page = _Sheet(picture, width)
    for spot in picture.spots:
        mark, outline = marks[spot.key], page.points(spot.outline)
        page.drawing.add(area(outline, mark.fill, mark.pen))
        room = max(max(x for x, _y in outline) - min(x for x, _y in outline) - 3, _LEAST_TEXT_WIDTH)
        if mark.text:
            style = _SMALL.bold().coloured(mark.ink)
            page.write(spot.centre, wrap(mark.text, style, room, 3), style)
        else:
            style = _SMALL.coloured(MUTED)
            page.write(spot.centre, [one_line(spot.caption, style, room)], style)
    return page.drawing
