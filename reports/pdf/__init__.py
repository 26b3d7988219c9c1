"""The A4 report, made from dossiers alone."""

from reports.pdf.report import render

__all__ = ["render"]
