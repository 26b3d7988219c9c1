"""The A4 reports, made from dossiers alone."""

from reports.pdf.fleet import render_fleet
from reports.pdf.report import render

__all__ = ["render", "render_fleet"]
