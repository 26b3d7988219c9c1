"""Tells people by mail, and other systems by webhook. A write only ever adds a row here."""

from reports.notices.events import announce

__all__ = ["announce"]
