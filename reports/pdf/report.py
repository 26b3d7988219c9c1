"""Puts the sections in order."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import count

from reportlab.platypus import PageBreak

from casefile.dossier import Dossier, Entry
from casefile.translation import gettext as _
from reports.pdf.blocks import Later, Story
from reports.pdf.document import Document
from reports.pdf.parts import Finding, UnitPart, unit_parts
from reports.pdf.sections.answers import answers
from reports.pdf.sections.basis import basis, method_versions
from reports.pdf.sections.finding import finding_pages
from reports.pdf.sections.overview import overview
from reports.pdf.sections.register import register
from reports.pdf.sections.signatures import signatures
from reports.pdf.sections.working import working_of, working_opening
from reports.pdf.wording import unit_name


def render(
    dossiers: Sequence[Dossier], *, progress: Callable[[int, int], None] | None = None
) -> bytes:
    """The report on one or more units. The same dossiers always give the same bytes.

    `progress` is told the steps done and the steps in all, as each is finished.
    """
    if not dossiers:
        raise ValueError("A report needs at least one unit.")
    parts = unit_parts(dossiers)
    steps = sum(len(part.findings) + len(_assessed(part)) for part in parts) + 1
    done = count(1)

    def step() -> Story:
        if progress:
            progress(next(done), steps)
        return []

    story: Story = [*overview(parts), PageBreak()] if len(parts) > 1 else []
    for part in parts:
        story += _unit(part, step)
    story += [*basis(dossiers), *signatures()]
    content = _document(dossiers).to_bytes(story)
    step()
    return content


def _unit(part: UnitPart, step: Callable[[], Story]) -> Story:
    story = [Later(partial(answers, part)), PageBreak(), Later(partial(register, part))]
    for finding in part.findings:
        story += [Later(partial(finding_pages, part, finding)), Later(step)]
    if assessed := _assessed(part):
        story += [PageBreak(), *working_opening(part)]
    for finding, entry in assessed:
        story += [Later(partial(working_of, finding, entry)), Later(step)]
    return [*story, PageBreak()]


def _assessed(part: UnitPart) -> list[tuple[Finding, Entry]]:
    return [(finding, finding.now) for finding in part.findings if isinstance(finding.now, Entry)]


def _document(dossiers: Sequence[Dossier]) -> Document:
    as_of = max(dossier.plan.as_of for dossier in dossiers)
    units = _("{count} units").format(count=len(dossiers))
    return Document(
        title=_("Crack assessment: {units}").format(
            units=unit_name(dossiers[0]) if len(dossiers) == 1 else units
        ),
        header=_("Crack assessment"),
        footer=_("Status as of {date} · Stayring method version {version}").format(
            date=as_of.isoformat(), version=method_versions(dossiers)
        ),
        dated=as_of,
    )
