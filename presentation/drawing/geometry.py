"""What a picture is made of. x runs right and y down; angles run clockwise from the top."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise
from math import ceil, cos, dist, radians, sin
from typing import NamedTuple

WIDTH = 680


class Point(NamedTuple):
    x: float
    y: float


Pair = tuple[float, float]
Outline = tuple[Point, ...]


class Ink(StrEnum):
    """What a shape stands for. The renderer chooses the colours."""

    WATER = "water"
    STEEL = "steel"
    CUT = "cut"
    OPENING = "opening"
    ARROW = "arrow"
    # The remaining inks are for open lines.
    SEAM = "seam"
    WALL = "wall"
    FLOW = "flow"


class Shape(NamedTuple):
    ink: Ink
    points: Outline


class Label(NamedTuple):
    text: str
    centre: Point


class HotSpot(NamedTuple):
    key: str
    #: The outline of the metal that the spot stands for.
    outline: Outline
    #: Where the spot's marker goes.
    centre: Point
    caption: str = ""


@dataclass(frozen=True, slots=True)
class Picture:
    title: str
    height: int
    shapes: Sequence[Shape]
    labels: Sequence[Label]
    spots: Sequence[HotSpot]
    width: int = WIDTH


def outline(*points: Pair) -> Outline:
    return tuple(Point(*point) for point in points)


def box(left: float, top: float, right: float, bottom: float) -> Outline:
    return outline((left, top), (right, top), (right, bottom), (left, bottom))


def polar(centre: Point, radius: float, degrees: float) -> Point:
    angle = radians(degrees)
    return Point(centre.x + radius * sin(angle), centre.y - radius * cos(angle))


def arc(centre: Point, radius: float, start: float = 0, end: float = 360) -> Outline:
    steps = ceil(abs(end - start) / 5)
    return tuple(polar(centre, radius, start + (end - start) * n / steps) for n in range(steps + 1))


def flow(*points: Pair) -> list[Shape]:
    """An arrow along the points."""
    line = outline(*points)
    tip, (dx, dy) = line[-1], _direction(*line[-2:])
    head = outline(
        (tip.x + 12 * dx, tip.y + 12 * dy),
        (tip.x - 7 * dy, tip.y + 7 * dx),
        (tip.x + 7 * dy, tip.y - 7 * dx),
    )
    return [Shape(Ink.FLOW, line), Shape(Ink.ARROW, head)]


def joints(axis: Sequence[Pair], widths: Sequence[float]) -> list[tuple[Point, Point]]:
    """The two edges of a band at each point of its axis, mitred where the axis turns."""
    line = outline(*axis)
    runs = [_direction(a, b) for a, b in pairwise(line)]
    edges = []
    for at, width, before, after in zip(
        line, widths, [runs[0], *runs], [*runs, runs[-1]], strict=True
    ):
        reach = width / 2 / (1 + before.x * after.x + before.y * after.y)
        dx, dy = (before.y + after.y) * reach, -(before.x + after.x) * reach
        edges.append((Point(at.x + dx, at.y + dy), Point(at.x - dx, at.y - dy)))
    return edges


def band(axis: Sequence[Pair], widths: Sequence[float]) -> Outline:
    left, right = zip(*joints(axis, widths), strict=True)
    return (*left, *reversed(right))


def pipe(axis: Sequence[Pair], widths: Sequence[float]) -> list[Shape]:
    """A pipe of straight cans, with a weld at each mitre."""
    welds = [Shape(Ink.SEAM, joint) for joint in joints(axis, widths)[1:-1]]
    return [Shape(Ink.WATER, band(axis, widths)), *welds]


def _direction(start: Point, end: Point) -> Point:
    length = dist(start, end)
    return Point((end.x - start.x) / length, (end.y - start.y) / length)
