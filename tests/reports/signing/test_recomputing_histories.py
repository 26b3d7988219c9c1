"""Every report on a crack's history agrees when it is assessed again, and no altered one does."""

from dataclasses import replace
from datetime import date, timedelta

import pytest
from django.utils import timezone

from assessments.assessing import assess_stale
from assessments.selectors.decisions import open_decisions
from casefile.cases import assess_file
from casefile.reading import ReadOptions
from fracture import assess
from fracture.history import observation_of
from fracture.schedule import DecisionKind, clock_of, finding_state, plan_unit
from inspections.models import Finding
from inspections.services.inspections import create_inspection
from inspections.services.repairs import record_missing, record_repair
from plants.models import Unit
from reports.dossiers import fleet_dossiers, unit_dossier
from reports.pdf import render
from reports.pdf.report import render_fleet
from reports.signing import inputs
from reports.signing.recomputing import recompute
from tests.reports.pdf.making import CASES

STORIES = CASES / "histories.csv"
TODAY = date(2026, 12, 25)


def again(*dossiers):
    return recompute(inputs.decode(b"".join(inputs.encode(dossiers))))


def keys(*dossiers):
    return {each.key for each in again(*dossiers).differences}


@pytest.fixture(scope="module")
def stories():
    return {e.plant: e for e in assess_file(STORIES, ReadOptions(), TODAY, today=TODAY).dossiers}


def every_report(as_of):
    """On each inspection of each unit, and on the fleet."""
    assess_stale()
    units = Unit.objects.all()
    own = [unit_dossier(unit, each, as_of) for unit in units for each in unit.inspections.live()]
    return own, fleet_dossiers(units, as_of)


@pytest.mark.parametrize("name", ["histories", "findings", "fleet"])
def test_a_file_agrees_with_nothing_taken_as_stated(name):
    case = assess_file(CASES / f"{name}.csv", ReadOptions(), TODAY, today=TODAY)
    outcome = again(*case.dossiers)
    assert (outcome.differences, outcome.taken_as_stated) == ([], [])


@pytest.mark.slow
def test_every_stored_story_agrees_whatever_follows(cast, stored, decided):
    today = timezone.localdate()

    def check():
        own, fleet = every_report(today + timedelta(days=2000))
        assert again(*own, *fleet).differences == []
        assert render_fleet(fleet)
        return own

    stored(STORIES.read_text())
    assert again(*(each for each in check() if not each.later_inspection)).taken_as_stated == []

    for number, finding in enumerate(Finding.objects.order_by("pk")):
        if kinds := sorted(open_decisions(finding)):
            kind = kinds[number % len(kinds)]
            expiring = number % 3 == 0 and kind is not DecisionKind.HISTORY
            decided(finding, kind, today + timedelta(days=400) if expiring else None)
    check()

    for number, unit in enumerate(Unit.objects.order_by("pk")):
        on = {"actor": cast.inspector, "finding": unit.findings.order_by("pk").last()}
        if number % 2:
            record_repair(**on, values={"welded_on": today, "welder": "W", "procedure": "P"})
            continue
        search = create_inspection(actor=cast.inspector, unit=unit, values={"started": today})
        record_missing(**on, inspection=search, on=today, remarks="Not there")
        assess_stale()
        if DecisionKind.CLOSE in open_decisions(on["finding"]):
            decided(on["finding"], DecisionKind.CLOSE)
    assert render([each for each in check() if not each.later_inspection][::8])


def replanned(dossier, *states):
    facts = replace(dossier.facts, findings=states)
    return replace(dossier, facts=facts, plan=plan_unit(facts, dossier.plan.as_of))


def test_a_kept_size_cannot_be_dropped_even_with_all_that_follows_from_it(stories):
    unit = stories["MT after a deep UT"]
    first, last = unit.entries
    flaw = replace(last.flaw, carried=None, spans=())
    [result] = assess([flaw])
    last = replace(last, flaw=flaw, result=result, age=clock_of(unit.facts, TODAY).age_of(result))
    state = finding_state("F1", [observation_of(e.flaw, e.result) for e in (first, last)])
    assert "verdict" in keys(replanned(replace(unit, entries=(first, last)), state))


@pytest.mark.parametrize("fleet", [False, True])
def test_a_younger_crack_differs(stories, fleet):
    unit = stories["Accepted crack outlives its life"]
    unit = replace(unit, inspection=None) if fleet else unit
    [entry], [state] = unit.entries, unit.facts.findings
    assert keys(unit) == set()
    for age in (None, replace(entry.age, cycles_left=9000.0)):
        assert "age.cycles_left" in keys(replace(unit, entries=(replace(entry, age=age),)))
    assert {"sized_on", "status"} <= keys(replanned(unit, replace(state, sized_on=TODAY)))
    assert {"sized_on", "status"} <= keys(replanned(unit))


def test_a_decision_explains_no_longer_allowance_or_expiry(stored, decided):
    today = timezone.localdate()
    finding = stored(f"id,inspected,method,length_mm,depth_mm\nF1,{today},UT,20,4")
    decided(finding, DecisionKind.LEAVE, today + timedelta(days=100))
    [unit], [fleet] = every_report(today)
    for each in (unit, fleet):
        [state] = each.facts.findings
        assert (keys(each), again(each).taken_as_stated) == (set(), ["F1 (Example / G1)"])
        for key, value in {
            "leave_starts": 10**6,
            "closed_until": date(2099, 1, 1),
            "remaining_cycles": 1e7,
        }.items():
            assert key in keys(replanned(each, replace(state, **{key: value})))
