"""The method's codes and numbers as sentences that a planner can read."""

from casefile.explain.assumed import assumptions
from casefile.explain.labels import label
from casefile.explain.notes import note_text
from casefile.explain.practice import advice
from casefile.explain.provenance import InputLine, inputs
from casefile.explain.reasons import reason
from casefile.explain.schedule import cause_text, duty_basis, duty_text, status_text
from casefile.explain.sources import SOURCES, Source
from casefile.explain.step import Step
from casefile.explain.steps import working

__all__ = [
    "SOURCES",
    "InputLine",
    "Source",
    "Step",
    "advice",
    "assumptions",
    "cause_text",
    "duty_basis",
    "duty_text",
    "inputs",
    "label",
    "note_text",
    "reason",
    "status_text",
    "working",
]
