"""The reports' drawings as inline SVG, so that a page and a PDF show the same picture."""

from django.utils.safestring import SafeString, mark_safe
from reportlab.graphics.shapes import Drawing

from presentation.figures.formats import as_svg


def inline_svg(drawing: Drawing, description: str) -> SafeString:
    # Serialising has escaped all text and attributes.
    return mark_safe(as_svg(drawing, description, inline=True))
