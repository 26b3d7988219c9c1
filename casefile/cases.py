"""A file of findings, assessed as it stands: no database, and nothing known but its rows."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import lru_cache, partial
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from casefile.dossier import Dossier, Entry, InspectionSummary, Origin
from casefile.fields import TableKind
from casefile.flaws import REQUIRED, build_flaw, flaw_faults
from casefile.reading import ReadOptions, Record, Records, read_file, read_records
from casefile.translation import gettext as _
from fracture import assess, steels
from fracture.flaw import Flaw
from fracture.measured import History, Sighting, starts_at_lowest_rate, with_histories
from fracture.schedule import FindingState, Observation, Plan, UnitFacts, finding_state, plan_unit
from fracture.vocabulary import CLEAN_STATES, DutyKind, State, SteelFamily, Turbine
from tabular.faults import Fault, InputError

#: A file has no record of these, so it can say neither that they are due nor that they are not.
_BOLT_DUTIES = (DutyKind.BOLT_RETIGHTENING, DutyKind.SHRINK_BOLT_UT)
_MOST_NAMED = 5

_find_steel = lru_cache(maxsize=1024)(steels.find_steel)
_day_name = lru_cache(maxsize=4096)(date.isoformat)


@dataclass(frozen=True, slots=True)
class Case:
    #: In file order.
    entries: list[Entry]
    #: One for each unit, in the order that the file first names them.
    dossiers: list[Dossier]
    notices: list[str]
    #: What the row of each entry states.
    stated: Sequence[Mapping[str, Any]] = ()


class _Unit(NamedTuple):
    plant: str
    unit: str

    def __str__(self) -> str:
        return " / ".join(filter(None, self)) or _("the unit")


#: For each finding of a unit, the indices of its rows, oldest first.
_Histories = list[list[int]]


def assess_file(
    path: Path, options: ReadOptions, as_of: date | None = None, *, today: date | None = None
) -> Case:
    """Assess every row, and plan every unit as of a day. Raises InputError with every fault."""
    table = read_records(
        read_file(path), name=path.name, kind=TableKind.FINDINGS, options=options, required=REQUIRED
    )
    today = today or date.today()  # noqa: DTZ011  The user's own day, as on their report.
    return assess_records(table, as_of or today, today, constants=options.constants)


def assess_records(
    table: Records, as_of: date, today: date, *, constants: Collection[str] = ()
) -> Case:
    """`constants` names the columns that were given one value for all rows."""
    # An undated row is never put in the future, which would lengthen its unit's interval.
    undated = min(today, as_of)
    _check(table, undated=undated, today=max(today, as_of - timedelta(days=1)))
    flaws = [_flaw(record, undated) for record in table.records]
    histories = _histories(table.records, flaws)
    flaws = _with_histories(table.records, flaws, histories)
    entries = _entries(table, flaws, histories, constants)
    dossiers = [
        _dossier(unit, findings, entries, table.name, as_of) for unit, findings in histories.items()
    ]
    notices = [*table.notices, *_notices(dossiers, entries, as_of)]
    return Case(entries, dossiers, notices, [record.values for record in table.records])


def _check(table: Records, *, undated: date, today: date) -> None:
    faults = list(table.faults)
    for record in table.records:
        values = record.values
        day = today if "inspected" in values else undated
        for fault in flaw_faults(values, find_steel=_find_steel, today=day, skip=record.unreadable):
            column = table.headers.get(fault.column, fault.column)
            faults.append(replace(fault, file=table.name, row=record.row, column=column))
    if not (table.records or faults):
        problem, remedy = _("The file has a header but no findings."), _("Add a row for each one.")
        faults.append(Fault(problem=problem, remedy=remedy, file=table.name))
    if faults:
        raise InputError(sorted(faults, key=lambda fault: fault.row or 0))


def _flaw(record: Record, undated: date) -> Flaw:
    values = record.values
    if "id" not in values:
        values = values | {"id": _("row %(row)d") % {"row": record.row}}
    return build_flaw(values, find_steel=_find_steel, today=undated, line=_line(values, undated))


def _line(values: Mapping[str, Any], undated: date) -> str | None:
    if "location" not in values:
        return None
    inspection = values.get("inspection") or _day_name(values.get("inspected", undated))
    # No text holds a NUL, so two different lines cannot get one name.
    return "\0".join(
        (values.get("plant", ""), values.get("unit", ""), values["location"], inspection)
    )


def _histories(records: Sequence[Record], flaws: Sequence[Flaw]) -> dict[_Unit, _Histories]:
    units: dict[tuple[str, str], dict[object, list[int]]] = defaultdict(dict)
    for index, record in enumerate(records):
        values = record.values
        finding = (values["id"], values.get("location")) if "id" in values else index
        findings = units[values.get("plant", ""), values.get("unit", "")]
        findings.setdefault(finding, []).append(index)
    return {
        _Unit(*unit): [
            sorted(rows, key=lambda index: flaws[index].inspected) if len(rows) > 1 else rows
            for rows in findings.values()
        ]
        for unit, findings in units.items()
    }


def _with_histories(
    records: Sequence[Record], flaws: Sequence[Flaw], units: Mapping[_Unit, _Histories]
) -> list[Flaw]:
    """The flaws in file order, each with the growth and any return that earlier rows show."""

    def history(unit: _Unit, rows: list[int]) -> History:
        seen = [
            Sighting(flaws[row], records[row].values.get("inspection") or flaws[row].inspected)
            for row in rows
        ]
        count = starts_at_lowest_rate((), [flaws[row].starts_per_year for row in rows])
        location = records[rows[0]].values.get("location")
        return History(seen, count, (unit, location) if location else None)

    # A history adds nothing to a finding that was seen once, where nothing was ever taken out.
    cleared = {_place(records[row]) for row, flaw in enumerate(flaws) if flaw.state in CLEAN_STATES}
    findings = [
        (unit, rows)
        for unit, histories in units.items()
        for rows in histories
        if len(rows) > 1 or (cleared and _place(records[rows[0]]) in cleared)
    ]
    linked = list(flaws)
    for (_unit, rows), theirs in zip(
        findings, with_histories([history(*each) for each in findings]), strict=True
    ):
        for row, flaw in zip(rows, theirs, strict=True):
            linked[row] = flaw
    return linked


def _place(record: Record) -> tuple[str, str, str | None]:
    values = record.values
    return values.get("plant", ""), values.get("unit", ""), values.get("location")


def _entries(
    table: Records,
    flaws: Sequence[Flaw],
    histories: Mapping[_Unit, _Histories],
    constants: Collection[str],
) -> list[Entry]:
    followed = {
        row
        for findings in histories.values()
        for rows in findings
        if len(rows) > 1
        for row in rows[:-1]
    }
    dated = {name.strip().lower(): Origin.OPTION for name in constants}
    undated = dated | {"inspected": Origin.TODAY}
    source = _("%(file)s, row %(row)d") if table.name else _("row %(row)d")
    return [
        Entry(
            id=flaw.id or "",
            plant=record.values.get("plant", ""),
            unit=record.values.get("unit", ""),
            location=record.values.get("location", ""),
            inspection=record.values.get("inspection", ""),
            inspector=record.values.get("inspector", ""),
            remarks=record.values.get("remarks", ""),
            flaw=flaw,
            result=result,
            source=source % {"file": table.name, "row": record.row},
            origins=dated if "inspected" in record.values else undated,
            latest=index not in followed,
        )
        for index, (record, flaw, result) in enumerate(
            zip(table.records, flaws, assess(flaws), strict=True)
        )
    ]


def _dossier(
    unit: _Unit, histories: _Histories, all_entries: Sequence[Entry], source: str, as_of: date
) -> Dossier:
    entries = tuple(map(all_entries.__getitem__, sorted(chain.from_iterable(histories))))
    flaws = [entry.flaw for entry in entries]
    inspection = _latest_inspection(entries)
    rates = [flaw.starts_per_year for flaw in flaws if flaw.starts_per_year is not None]
    # As in the store, a finding that never asked for work has no bearing on the plan.
    pending = [rows for rows in histories if len(rows) > 1 or _is_pressing(all_entries[rows[0]])]
    facts_for = partial(
        UnitFacts,
        commissioned=next((flaw.commissioned for flaw in flaws if flaw.commissioned), None),
        planned_starts_per_year=max(rates, default=None),
        highest_stress_mpa=max([e.result.stress_mpa + e.result.bending_mpa for e in entries]),
        highest_yield_mpa=max([entry.result.yield_mpa for entry in entries]),
        findings=tuple([_state(rows, all_entries) for rows in pending]),
    )
    done = {DutyKind.NDT: inspection.ended}
    # Done today, bolt work cannot bear on the status, and so can be dropped from the duties.
    with_bolts = done | dict.fromkeys(_BOLT_DUTIES, as_of)
    plans = {
        turbine: _without_bolts(plan_unit(facts_for(turbine=turbine, last_done=with_bolts), as_of))
        for turbine in _turbines(entries)
    }
    turbine = min(plans, key=lambda each: plans[each].next_inspection.due)
    return Dossier(
        plant=unit.plant,
        unit=unit.unit,
        source=source,
        inspection=inspection,
        entries=entries,
        facts=facts_for(turbine=turbine, last_done=done),
        plan=plans[turbine],
    )


def _is_pressing(entry: Entry) -> bool:
    return entry.result.verdict.is_work or bool(entry.result.critical)


def _state(rows: Sequence[int], entries: Sequence[Entry]) -> FindingState:
    history = []
    for row in rows:
        entry = entries[row]
        history.append(
            Observation(entry.flaw.inspected, entry.flaw.state or State.FOUND, entry.result)
        )
    return finding_state(entries[rows[0]].id, history)


def _turbines(entries: Sequence[Entry]) -> list[Turbine]:
    return list(dict.fromkeys([entry.flaw.turbine for entry in entries]))


def _latest_inspection(entries: Sequence[Entry]) -> InspectionSummary:
    ended = max(entry.flaw.inspected for entry in entries)
    last_day = [entry for entry in entries if entry.flaw.inspected == ended]
    number = next((entry.inspection for entry in last_day if entry.inspection), "")
    members = [entry for entry in entries if entry.inspection == number] if number else last_day
    return InspectionSummary(
        started=min(entry.flaw.inspected for entry in members),
        ended=ended,
        number=number,
        inspector=", ".join(dict.fromkeys(entry.inspector for entry in members if entry.inspector)),
        completed=True,
        completion_assumed=True,
    )


def _without_bolts(plan: Plan) -> Plan:
    duties = tuple([duty for duty in plan.duties if duty.kind not in _BOLT_DUTIES])
    return plan if len(duties) == len(plan.duties) else replace(plan, duties=duties)


def _notices(dossiers: Sequence[Dossier], entries: Sequence[Entry], as_of: date) -> Iterator[str]:
    yield from _naming(
        _("These ids come back at another location, each time as another finding: %(names)s."),
        [name for dossier in dossiers for name in _reused_ids(dossier)],
    )
    yield from _naming(
        _("Rows disagree on the turbine, so the type due first is scheduled: %(names)s."),
        [
            f"{_Unit(dossier.plant, dossier.unit)} ({dossier.facts.turbine})"
            for dossier in dossiers
            if len(_turbines(dossier.entries)) > 1
        ],
    )
    yield from _unknown_steels(entries)
    if any(dossier.inspection and dossier.inspection.ended > as_of for dossier in dossiers):
        yield _("Some rows are dated after %(day)s. They count all the same.") % {"day": as_of}
    yield _("Each unit's latest date is assumed to be a completed inspection.")
    if any(dossier.facts.turbine is Turbine.PELTON for dossier in dossiers):
        yield _("A file has no record of bolt work, so the yearly Pelton bolt duty is left out.")


def _reused_ids(dossier: Dossier) -> list[str]:
    first_at: dict[str, str] = {}
    reused = {
        entry.id: None
        for entry in dossier.entries
        if first_at.setdefault(entry.id, entry.location) != entry.location
    }
    return [f"{name} ({_Unit(dossier.plant, dossier.unit)})" for name in reused]


def _unknown_steels(entries: Sequence[Entry]) -> Iterator[str]:
    grades = {grade.name: grade for entry in entries if (grade := entry.flaw.steel)}
    unknown = [grade for name, grade in grades.items() if not _find_steel(name)]
    messages = {
        SteelFamily.ROLLED: _("Not known, and taken as fine-grain rolled steel: %(names)s."),
        SteelFamily.CAST_STEEL: _("Not known, and taken by its name as cast steel: %(names)s."),
        SteelFamily.CAST_IRON: _("Not known, and taken by its name as cast iron: %(names)s."),
    }
    for family, message in messages.items():
        yield from _naming(message, [grade.name for grade in unknown if grade.family is family])


def _naming(message: str, names: Sequence[str]) -> Iterator[str]:
    """One notice for all the names, or none if there are none."""
    listed = ", ".join(names[:_MOST_NAMED])
    if len(names) > _MOST_NAMED:
        more = len(names) - _MOST_NAMED
        listed = _("%(names)s and %(more)d more") % {"names": listed, "more": more}
    if names:
        yield message % {"names": listed}
