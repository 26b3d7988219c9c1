from dataclasses import astuple

import pytest

from assessments.models import CurrentResult
from imports import services
from inspections.models import Measurement
from tests.imports.tables.reading import counts, results

HEAD = "id,inspected,inspection,state,method,length_mm,depth_mm\n"
BY_UT = HEAD + "1,2025-06-12,R1,,UT,3000,49\n"
CORRECTED = HEAD + "1,2025-06-12,R1,,UT,6,1\n"


def test_the_mt_report_of_the_same_day_does_not_overwrite_the_ut_report(findings):
    findings(BY_UT)
    outcome = findings(HEAD + "1,2025-06-12,R1,,MT,6,\n")
    assert (counts(outcome), outcome.eased) == ((1, 0, 0), [])
    assert CurrentResult.objects.get().critical
    assert (results()["1"]["length_mm"], results()["1"]["depth_mm"]) == (3000, 49)


@pytest.mark.parametrize(
    ("stored", "row", "corrects"),
    [
        ("MT+UT", "2025-06-12,R1,found,UT+MT", True),
        ("", "2025-06-12,R1,,MT", True),
        ("", "2025-06-12,R1,,", True),
        ("UT", "2025-06-12,R1,,", False),
        ("UT", "2025-06-12,R1,,MT+UT", False),
        ("UT", "2025-06-13,R1,,UT", False),
        ("UT", "2025-06-12,R2,,UT", False),
        ("UT", "2025-06-12,,,UT", False),
        ("UT", "2025-06-12,R1,ground,UT", False),
    ],
)
def test_a_row_corrects_only_the_same_test(findings, stored, row, corrects):
    findings(f"{HEAD}1,2025-06-12,R1,,{stored},38,5\n")
    assert counts(findings(f"{HEAD}1,{row},40,6\n")) == ((0, 1, 0) if corrects else (1, 0, 0))


def test_an_empty_cell_clears_no_size(findings):
    head = "id,length_mm,depth_mm,ligament_mm,position_mm,remarks\n"
    findings(head + "1,38,5,10,200,Rusty\n")
    findings(head + "1,40,,,,\n")
    sizes = Measurement.objects.values_list("depth_mm", "ligament_mm", "position_mm", "remarks")
    assert sizes.get() == (5, 10, 200, "")


@pytest.mark.parametrize(("preview", "broker"), [(True, ""), (False, ""), (False, "set")])
def test_each_eased_result_is_named(findings, settings, monkeypatch, preview, broker):
    settings.REDIS_URL = broker
    monkeypatch.setattr(services, "enqueue_sweep", lambda: None)
    findings(BY_UT + "2,2025-06-12,R1,,UT,38,5\n3,2025-06-12,R1,,UT,38,5\n")
    outcome = findings(CORRECTED + "2,2025-06-13,R1,ground,MT,40,6\n", how={"preview": preview})
    assert [astuple(each)[2:] for each in outcome.eased] == [
        ("1", "verdict", "weld_repair", "accept"),
        ("1", "critical", "critical", None),
        ("1", "work", "weld_repair", None),
        ("2", "verdict", "grind", "follow_up"),
        ("2", "work", "grind", None),
    ]
    assert "Milder than before, at Example / G1: 1 (" in outcome.notices[0]
    assert preview or outcome.record.notices == outcome.notices


@pytest.mark.parametrize("how", [{}, {"dry_run": True}, {"how": {"preview": True}}])
def test_a_complete_file_names_each_crack_in_the_metal_that_it_leaves_out(findings, how):
    small = "".join(f"{n},2020-06-12,,,UT,6,1\n" for n in range(1, 9))
    findings(HEAD + small + "1,2020-06-13,,ground,MT,10,2\n")
    findings(HEAD + small, unit="G2")
    later = HEAD + "2,2025-06-12,,,UT,6,1\n"
    assert findings(later, dry_run=True).left_out == []
    outcome = findings(later, complete=True, **how)
    assert [(each.unit, each.id) for each in outcome.left_out] == [("G1", n) for n in "345678"]
    assert "Example / G1 that this file leaves out: 3, 4, 5, 6, 7, 8." in outcome.notices[0]
