import json
import os
import subprocess
import sys
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from casefile.dossier import DecisionRecord, Signature
from fracture import METHOD_VERSION, Verdict, assess
from fracture.schedule import DecisionKind
from reports.signing import inputs
from reports.signing.verification import verify
from tests.reports.pdf.making import dossier, entry
from tests.reports.signing.making import signed


def again(*dossiers):
    return verify(signed(dossiers=dossiers), (), recompute=True)["recomputed"]


def keys(outcome):
    return {(each["finding"], each["key"]) for each in outcome["differences"]}


def test_neighbours_are_assessed_together():
    alone = [entry(name, line="L", position_mm=at) for name, at in (("C1", 0), ("C2", 40))]
    results = assess([each.flaw for each in alone])
    joined = [replace(each, result=result) for each, result in zip(alone, results, strict=True)]
    assert again(dossier(*joined))["agrees"] is True
    assert ("C1", "length_mm") in keys(again(dossier(*alone)))


def test_a_report_agrees_on_a_processor_with_other_instructions(tmp_path):
    report = tmp_path / "report.pdf"
    report.write_bytes(signed(dossiers=[dossier(*(entry(f"C{n}", depth_mm=n) for n in (2, 3, 5)))]))
    plainest = {
        "NPY_DISABLE_CPU_FEATURES": " ".join(
            np.show_config("dicts")["SIMD Extensions"].get("found", ())
        )
    }
    command = [sys.executable, "-m", "stayring", "verify", report, "--recompute", "--format=json"]
    answer = json.loads(subprocess.check_output(command, env=os.environ | plainest))
    assert answer["recomputed"]["differences"] == []
    assert answer["recomputed"]["agrees"] is True


def test_a_life_that_is_a_thousandth_longer_differs():
    honest = entry()
    longer = replace(honest.result, remaining_cycles=honest.result.remaining_cycles * 1.001)
    assert ("C1", "remaining_cycles") in keys(again(dossier(replace(honest, result=longer))))


def test_a_milder_verdict_shows_in_the_result_the_work_and_the_status():
    honest = entry()
    milder = replace(honest, result=replace(honest.result, verdict=Verdict.ACCEPT))
    outcome = again(dossier(milder, method_version="0.0"))
    assert outcome["agrees"] is False
    assert {("C1", "verdict"), ("C1", "work"), (None, "status")} <= keys(outcome)
    assert "method 0.0" in outcome["summary"]


@pytest.mark.parametrize(
    ("versions", "agrees"),
    [(["4"], None), ([METHOD_VERSION], False), (["4", METHOD_VERSION], False), (["999"], False)],
)
def test_only_an_earlier_method_explains_a_difference(versions, agrees):
    honest = entry()
    milder = replace(honest, result=replace(honest.result, verdict=Verdict.ACCEPT))
    outcome = again(*(dossier(milder, method_version=each) for each in versions))
    assert outcome["agrees"] is agrees
    assert outcome["method_changed"] is (agrees is None)
    assert ("C1", "verdict") in keys(outcome)
    assert ("The method has changed" in outcome["summary"]) is (agrees is None)
    assert ("it differs" in outcome["summary"]) is (agrees is False)


def test_a_report_of_an_earlier_method_may_still_agree():
    outcome = again(dossier(entry(), method_version="4"))
    assert (outcome["agrees"], outcome["method_changed"]) == (True, True)


def test_work_that_is_closed_needs_a_decision_on_record():
    closed = dossier(entry(), states=[])
    assert {("C1", "work"), (None, "status")} <= keys(again(closed))
    signature = Signature(by="Demo planner", on=date(2024, 6, 2))
    decision = DecisionRecord(finding="C1", kind=DecisionKind.HISTORY, signed=signature)
    outcome = again(replace(closed, decisions=(decision,)))
    assert outcome["differences"] == []
    assert outcome["taken_as_stated"] == ["C1 (Made-up plant / G1)"]


def test_a_later_date():
    unit = dossier()
    duties = tuple(replace(duty, due=date(2099, 1, 1)) for duty in unit.plan.duties)
    outcome = again(replace(unit, plan=replace(unit.plan, duties=duties)))
    assert (None, "duties.ndt.due") in keys(outcome)


def test_impossible_inputs_and_changed_files_are_not_assessed():
    honest = entry()
    assert (
        again(dossier(replace(honest, flaw=replace(honest.flaw, length_mm=-1))))["agrees"] is None
    )
    assert verify(signed() + b"x", (), recompute=True)["recomputed"]["agrees"] is None


def test_a_newer_schema_is_named():
    with pytest.raises(inputs.UnreadableInputsError, match="newer release"):
        inputs.decode(b'{"schema": 999, "dossiers": 0}')
