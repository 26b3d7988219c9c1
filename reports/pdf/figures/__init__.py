"""Drawings of a flaw, which render as PDF or as SVG."""

from reports.pdf.figures.growth import growth_chart
from reports.pdf.figures.section import wall_section

__all__ = ["growth_chart", "wall_section"]
