"""Replays the records of one location day by day, joining its cracks and cavities."""

from collections import defaultdict
from collections.abc import Container, Sequence
from datetime import date
from functools import partial
from itertools import groupby
from operator import itemgetter

from fracture.earlier_records import Join, Site
from fracture.history.finding import Finding, Joined, Replayed
from fracture.history.open_crack import Surroundings
from fracture.history.records import FindingRecords
from fracture.merging import join_cavities, join_cracks, neighbours_of

#: Each cavity that touching ones make, with its parts.
_Cavities = Sequence[tuple[Site, list[Site]]]


def replay(findings: Sequence[FindingRecords], lapsed: Container[int]) -> list[list[Replayed]]:
    """Each finding's records, with all that they carry. `lapsed` is as in `Finding`.

    A finding sees its neighbours only as they stood at a day's end, so the order in which the
    findings are given makes no difference.
    """
    days = {record.flaw.inspected for each in findings for record in each.records}
    here = [Finding(each, lapsed, in_history=len(days) > 1) for each in findings]
    steps = sorted((step for each in here for step in each.steps()), key=itemgetter(0))
    cavities: _Cavities = ()
    for day, todays in groupby(steps, key=itemgetter(0)):
        welds = sorted((w for each in here for w in each.welds), key=lambda w: (w.on, w.finding))
        around = partial(_surroundings, cavities, welds)
        for _day, step in todays:
            step(around)
        cavities = list(join_cavities([each.cavity for each in here if each.cavity]))
        if len(here) > 1:
            _join_cracks(here, day)
            _join_cavities(here, cavities, day)
    return [each.replayed for each in here]


def _surroundings(cavities: _Cavities, welds: Sequence[Site], finding: Finding) -> Surroundings:
    own = [finding.cavity] if finding.cavity else []
    others = []
    for whole, parts in cavities:
        if all(part.finding != finding.id for part in parts):
            others.append(whole)
        elif len(parts) > 1:
            (own if finding.cavity else others).append(whole)
    return Surroundings(own, finding.welds[-1] if finding.welds else None, others, welds)


def _join_cracks(here: Sequence[Finding], day: date) -> None:
    """Note each join that has begun, changed or ended today."""
    standing = {f: f.last_found for f in here if f.crack and f.last_found and f.last_found.placed}
    for replayed, joined in _joins(list(standing.values()), day).items():
        _note(replayed, joined)
    # A second record on one day must not undo the work that the first one opened.
    for finding, latest in standing.items():
        for replayed in finding.found_before_on(day):
            others = [each for each in standing.values() if each is not latest]
            _note(replayed, _joins([replayed, *others], day)[replayed])


def _joins(cracks: Sequence[Replayed], day: date) -> dict[Replayed, Joined]:
    placed = [each.placed for each in cracks if each.placed]
    joins = join_cracks(placed) if placed[1:] else {}
    # The cracks of one join share its size.
    members: defaultdict[int, list[Replayed]] = defaultdict(list)
    joined = {replayed: Joined(day, None) for replayed in cracks}
    for place, join in joins.items():
        members[id(join.size)].append(cracks[place])
        joined[cracks[place]] = Joined(day, join, members[id(join.size)])
    return joined


def _join_cavities(here: Sequence[Finding], cavities: _Cavities, day: date) -> None:
    joins = {
        part.finding: Join(
            size=whole.size,
            neighbours=neighbours_of(part.finding, (each.finding for each in parts)),
        )
        for whole, parts in cavities
        if parts[1:]
        for part in parts
    }
    for finding in here:
        if finding.cavity and finding.last_clean:
            _note(finding.last_clean, Joined(day, joins.get(finding.id)))


def _note(replayed: Replayed, now: Joined) -> None:
    if now.join != (replayed.joins[-1].join if replayed.joins else None):
        # An engineer's word on a cavity is weighed on that cavity alone.
        if not replayed.joins and (now.since > replayed.flaw.inspected or replayed.is_closed_test):
            replayed.joins.append(Joined(replayed.flaw.inspected, None))
        replayed.joins.append(now)
