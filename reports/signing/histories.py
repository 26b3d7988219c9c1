"""Follows each finding of a report through its attached measurements again."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from casefile.dossier import Dossier, Entry, EventKind
from fracture import assess
from fracture.history import FindingRecords, Record, assess_findings, observation_of
from fracture.measured import starts_at_lowest_rate
from fracture.result import Result
from fracture.schedule import FindingState, finding_state
from fracture.spans import Starts


@dataclass(slots=True)
class History:
    """One finding's entries, oldest first, and what they give today."""

    entries: list[Entry]
    #: Each entry's result, from its flaw as attached, with all that the flaw says it carries.
    results: list[Result]
    #: The results and state from replaying the measurements. None unless the report has them all.
    replayed: list[Result] | None = None
    replayed_state: FindingState | None = None

    @property
    def latest(self) -> Entry:
        return self.entries[-1]

    def state_by(self, results: Sequence[Result]) -> FindingState:
        """The finding's state from these results alone.

        It leaves out decisions, welds, failed searches, and joins that began or ended on other
        days.
        """
        pairs = zip(self.entries, results, strict=True)
        return finding_state(self.latest.id, [observation_of(e.flaw, r) for e, r in pairs])


def histories_of(dossier: Dossier) -> list[History]:
    """Each finding's history, in the order in which the dossier first names them."""
    # The flaws are assessed together, so that those on one `line` join as they did before method 5.
    results = assess([entry.flaw for entry in dossier.entries])
    findings = defaultdict(list)
    for entry, result in zip(dossier.entries, results, strict=True):
        findings[entry.id, entry.location].append((entry, result))
    histories = []
    for pairs in findings.values():
        pairs.sort(key=lambda pair: (pair[0].latest, pair[0].flaw.inspected))
        histories.append(History([e for e, _result in pairs], [r for _entry, r in pairs]))
    whole = list(_whole(dossier, histories))
    records = [_records(dossier, each) for each in whole]
    for history, assessed in zip(whole, assess_findings(records), strict=True):
        history.replayed = [each[1] for each in assessed.records if each]
        history.replayed_state = finding_state(history.latest.id, assessed.observations)
    return histories


def _whole(dossier: Dossier, histories: Sequence[History]) -> Iterator[History]:
    """The histories at locations where only the attached measurements bear on any finding."""
    # A fleet report has no histories, and one on an earlier inspection lacks their ends.
    if dossier.inspection is None or dossier.later_inspection:
        return
    ids = {each.finding for each in dossier.decisions} | {each.id for each in dossier.unassessed}
    ids |= {e.finding for e in dossier.events if e.kind in (EventKind.WELD, EventKind.NOT_FOUND)}
    ids |= {entry.id for entry in dossier.entries if entry.stale}
    places = {entry.location for entry in dossier.entries if entry.id in ids}
    places |= {each.location for each in dossier.unassessed}
    places.discard("")
    for each in histories:
        if each.latest.id not in ids and each.latest.location not in places:
            yield each


def _records(dossier: Dossier, history: History) -> FindingRecords:
    # The rates that counted a span's starts are not attached, so its starts are an input.
    stated = {(s.since, s.until): s.starts for e in history.entries for s in e.flaw.spans}
    rates = [each.flaw.starts_per_year for each in history.entries]
    counted = starts_at_lowest_rate(dossier.facts.counts, rates)

    def count_starts(since: date, until: date) -> Starts:
        return stated.get((since, until)) or counted(since, until)

    latest, records = history.latest, list(map(_record, history.entries))
    return FindingRecords(latest.id, records, latest.location or None, count_starts)


def _record(entry: Entry) -> Record:
    """The measurement without what its history added."""
    flaw = entry.flaw
    bare = replace(
        flaw,
        carried=None,
        spans=(),
        returned_after=None,
        line=None if entry.location else flaw.line,
        repair_weld=None if flaw.carried and flaw.carried.weld else flaw.repair_weld,
    )
    inspection = entry.inspection or entry.inspection_started or flaw.inspected
    return Record(bare, inspection, after_grinding=entry.after_grinding)
