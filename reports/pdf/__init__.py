"""The A4 reports, made from dossiers alone."""

from reports.pdf.report import render, render_fleet

__all__ = ["render", "render_fleet"]
