"""The working: each formula with the numbers in. Every figure comes from `fracture`."""

from dataclasses import dataclass

from casefile.explain.grounds import grounds
from casefile.explain.labels import label
from casefile.explain.sources import GUIDELINE
from fracture.flaw import Flaw
from fracture.result import Result


@dataclass(frozen=True, slots=True)
class Step:
    title: str
    formula: str
    numbers: str
    outcome: str
    source: str
    #: Our own method, not the publication's.
    ours: bool


def working(flaw: Flaw, result: Result) -> list[Step]:
    verdict = label(result.guideline_verdict)
    return [Step(label(result.rule), "", grounds(flaw, result), verdict, GUIDELINE.citation, False)]
