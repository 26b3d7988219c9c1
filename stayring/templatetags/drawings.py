"""`{% unit_drawing unit %}`, or `{% unit_drawing unit inspection=inspection %}` to log findings."""

from typing import Any

from django import template
from django.utils.html import format_html, format_html_join

from accounts.roles import Right
from inspections.models import Inspection
from plants.access import may
from plants.models import Unit
from presentation.drawing.geometry import Ink, Outline, Picture, Point
from stayring.web.inspections.drawing.sheet import sheet

register = template.Library()

_LINES = (Ink.SEAM, Ink.WALL, Ink.FLOW)


@register.inclusion_tag("inspections/drawing/unit.html", takes_context=True)
def unit_drawing(
    context: template.Context, unit: Unit, inspection: Inspection | None = None
) -> dict[str, Any]:
    under_way = inspection is not None and inspection.is_open
    logging = under_way and may(context["request"].user, Right.INSPECT, unit.plant_id)
    return sheet(unit, inspection, logging=logging)


# Coordinates are written here, since a template would give them the language's decimal comma.
@register.filter
def svg_point(point: Point) -> str:
    return f"{point.x:.1f},{point.y:.1f}"


@register.filter
def svg_points(points: Outline) -> str:
    return " ".join(map(svg_point, points))


@register.filter
def svg_background(picture: Picture) -> str:
    shapes = format_html_join(
        "",
        '<{} class="ink-{}" points="{}"/>',
        (
            ("polyline" if ink in _LINES else "polygon", ink, svg_points(points))
            for ink, points in picture.shapes
        ),
    )
    labels = format_html_join(
        "",
        '<text class="ink-label" transform="translate({})">{}</text>',
        ((svg_point(centre), text) for text, centre in picture.labels),
    )
    return format_html('<g aria-hidden="true">{}{}</g>', shapes, labels)
