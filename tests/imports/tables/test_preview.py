"""A preview stores and locks nothing, and says what the import then does."""

import random
from collections import Counter
from contextlib import contextmanager
from dataclasses import replace
from datetime import date

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.models import Organisation, User
from accounts.roles import COMMAND_LINE
from assessments import finding_histories
from assessments.entries import entry_of
from assessments.models import Assessment, CurrentResult, Decision
from casefile.reading import ReadOptions
from imports import services
from imports.tables import draft_results, preview
from imports.tables.repeated_rows import row_digests
from inspections.models import Measurement
from plants.models import Location
from plants.staleness import mark_stale
from presentation.result_json import finding_json
from tabular.faults import InputError
from tests.imports.tables.reading import everything

PREVIEW, HISTORY = {"preview": True}, {"history_before": date(2010, 1, 1)}
OLD = "id,inspected,length_mm,depth_mm\nold,2006-05-01,38,5\n"
HEAD = "unit,id,location,inspected,state,method,length_mm,depth_mm,position_mm,steel,zone,welded_on"


@contextmanager
def only_reading(*also):
    """Every lock is taken in a transaction, which within a test shows as a savepoint."""
    with CaptureQueriesContext(connection) as queries:
        yield
    assert {each["sql"].split()[0] for each in queries} <= {"SELECT", *also}


def made_up_row(chance):
    number, year = chance.randrange(10), chance.choice([2004, 2006, 2016, 2024])
    return [
        chance.choice(["G1", "G2"]),
        number,
        f"Weld {number // 2}" if number < 8 else "",
        f"{year}-05-01",
        chance.choice(["", "", "", "ground"]),
        chance.choice(["UT", "UT", "UT", "MT", "VT"]),
        chance.choice([4, 6, 38, 60, 3000]),
        chance.choice([1, 1, 5, 12, 49, 99]),
        chance.choice([0, 30, 500]),
        chance.choice(["TTStE36", "TTStE36", "S235"]),
        chance.choice("AAAAAAAAAB "),
        chance.choice([""] * 12 + [f"{year}-05-02"]),
    ]


def stored_results():
    columns = ("unit__name", "finding__label", "verdict", "critical", "work")
    return {row[:2]: row[2:] for row in CurrentResult.objects.values_list(*columns)}


def stored_row(digest):
    """A row's verdict and reason, from the assessments that the import led to."""
    measurement = Measurement.objects.live().filter(source_digest=digest).first()
    if measurement is None:
        return ""
    assessment = measurement.assessments.last()
    if not assessment or CurrentResult.objects.filter(measurement=measurement, verdict=""):
        return "unassessed"
    entry = entry_of(measurement.finding, measurement, assessment)
    return assessment.verdict, finding_json(entry)["reason"]


@pytest.mark.parametrize("seed", range(4))
def test_a_preview_says_what_the_import_then_does(findings, cast, monkeypatch, seed):
    monkeypatch.setattr(draft_results, "BATCH", 4)
    monkeypatch.setattr(preview, "row_digests", lambda rows: seen(row_digests(rows)))
    chance, rows, digests = random.Random(seed), [], {}

    def seen(found):
        digests.update(found)
        return found

    for _file in range(4):
        rows = [each for each in rows if chance.random() < 0.7]
        for each in chance.sample(rows, len(rows) // 2):
            each[6:8] = made_up_row(chance)[6:8]
        rows += [made_up_row(chance) for _row in range(10)]
        text = "\n".join([HEAD, *(",".join(map(str, each)) for each in rows)])
        how = {"skip_bad": True, "allow_incomplete": True, **chance.choice([{}, HISTORY])}
        options = {"actor": cast.engineer, "complete": chance.random() < 0.5}
        before, decided = stored_results(), set(Decision.objects.values_list("pk", flat=True))
        if chance.random() < 0.3:
            mark_stale(Location.objects.all())
            CurrentResult.objects.update(verdict="weld_repair")
        with only_reading():
            previewed = findings(text, how=how | PREVIEW, **options)
            dry = findings(text, how=how, dry_run=True, **options)
        done = findings(text, how=how, **options)

        assert replace(previewed, verdicts=Counter(), rows=[]) == dry == done
        assert previewed.verdicts == Counter(row.verdict for row in previewed.rows if row.verdict)
        for row in previewed.rows:
            was = before.get((row.unit, row.id))
            assert row.verdict_before == (was[0] or "unassessed" if was else "")
            if row.outcome != "skipped":
                assert stored_row(digests[row.row]) in (row.verdict, (row.verdict, row.reason))
        after = stored_results()
        taken = Decision.objects.exclude(pk__in=decided)
        assert done.closed == taken.filter(finding__current__work="").count()
        closed = set(taken.values_list("finding__unit__name", "finding__label"))
        eased = {(each.unit, each.id, each.kind): each for each in done.eased}
        for names, (verdict, critical, work) in before.items():
            now = after[names]
            assert ((*names, "critical") in eased) == (critical and not now[1])
            if verdict not in ("accept", "") and now[0] == "accept":
                assert eased[(*names, "verdict")].before == verdict
            if work and now[0] and not now[2] and names not in closed:
                assert eased[(*names, "work")].after is None


@pytest.mark.parametrize(
    ("kind", "text", "closes"),
    [
        ("inspections", "plant,unit,date,method\nExample,G1,2016-05-01,MT\n", True),
        ("inspections", "plant,unit,date,method\nExample,G1,2016-05-01,VT\n", False),
        ("units", "plant,unit,last_inspected\nExample,G1,2016-05-01\n", True),
        (
            "findings",
            "plant,unit,id,inspected,length_mm,method\nExample,G1,2,2016-05-01,4,MT",
            True,
        ),
        (
            "findings",
            "plant,unit,id,inspected,length_mm,method\nExample,G1,2,2016-05-01,4,VT",
            False,
        ),
    ],
)
def test_a_drafted_inspection_ends_an_old_crack_if_its_methods_could_find_it(
    findings, load, cast, kind, text, closes
):
    brittle = {"steel": "GS-45", "yield_mpa": "355", "actor": cast.engineer}
    findings(OLD.replace("38,5", "60,12"), how=HISTORY, **brittle)
    more = {"complete": True, "zone": "A", "thickness_mm": "50", "steel": "S355"}
    options = more if kind == "findings" else {}
    with only_reading():
        previewed = load(kind, text, how=PREVIEW, **options)
    assert [(each.id, each.kind) for each in previewed.eased] == [("old", "work")] * closes
    load(kind, text, **options)
    assert bool(CurrentResult.objects.get(finding__label="old").work) != closes


def test_a_decision_is_taken_on_the_assessment_that_the_store_gives(findings, cast):
    findings(OLD)
    findings(OLD + "new,2006-05-01,38,5\n", actor=cast.engineer, how=HISTORY)
    taken = set(Decision.objects.values_list("assessment", flat=True))
    assert taken == set(CurrentResult.objects.values_list("assessment", flat=True))
    assert len(taken) == Assessment.objects.count() == 2


def test_only_the_strictest_rows_are_listed_but_all_are_assessed(findings, monkeypatch):
    monkeypatch.setattr(preview, "MOST_ROWS", 2)
    monkeypatch.setattr(draft_results, "BATCH", 2)
    sizes = ["5,1", "38,5", "5,1", "5,1", "38,5", "5,1", "3000,49"]
    text = "id,length_mm,depth_mm\n" + "".join(f"{n},{each}\n" for n, each in enumerate(sizes))
    outcome = findings(text, how=PREVIEW)
    assert outcome.verdicts == {"accept": 4, "grind": 2, "weld_repair": 1}
    assert [(row.id, bool(row.reason)) for row in outcome.rows] == [("6", True), ("1", True)]


def test_a_row_that_the_engine_fails_on_is_unassessed_and_stops_no_other(findings, monkeypatch):
    real = finding_histories.assess_findings

    def failing(records):
        return 1 / 0 if any(each.id == "bad" for each in records) else real(records)

    findings("id,length_mm,depth_mm\nbad,5,1\n")
    monkeypatch.setattr(finding_histories, "assess_findings", failing)
    text = "id,length_mm,depth_mm\nbad,38,5\ngood,38,5\n"
    rows = findings(text, how=PREVIEW).rows
    assert {row.id: row.verdict for row in rows} == {"bad": "unassessed", "good": "grind"}


def test_a_preview_for_an_empty_store_makes_no_organisation(db):
    head = "plant,unit,turbine,zone,thickness_mm,steel,"
    text = head + OLD.replace("\nold", "\nNew,G1,francis,A,50,S355,old")

    def run(actor, organisation=None, **how):
        file = {"kind": "findings", "name": "a.csv", "content": text.encode()}
        return services.import_table(
            actor=actor, organisation=organisation, options=ReadOptions(), **file, **how
        )

    root, other = User.objects.create(username="a", is_superuser=True), User.objects.create()
    before = everything()
    # Django checks the name's constraint in a savepoint, but only if a transaction is open.
    with only_reading("SAVEPOINT", "RELEASE"):
        assert run(COMMAND_LINE, **PREVIEW, **HISTORY).closed == 1
        previewed = run(root, **PREVIEW)
    for how in ({}, PREVIEW):
        with pytest.raises(PermissionDenied, match="add an organisation"):
            run(other, **how)
        with pytest.raises(PermissionDenied, match="Only an engineer"):
            run(root, **how, **HISTORY)
        with pytest.raises(InputError, match="at most 200"):
            run(root, "x" * 201, **how)
    assert everything() == before
    assert run(root).made == previewed.made
    assert previewed.verdicts == {CurrentResult.objects.get().verdict: 1}
    assert Organisation.objects.get().name == "Owner"
