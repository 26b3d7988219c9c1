"""The sample histories and their answers, for every way of importing them."""

from datetime import date

import pytest
from django.utils import timezone

from assessments.entries import results_json, with_results
from assessments.planning.plans import plans
from inspections.models import Finding
from plants.models import Unit
from tests.fracture.cases import CASES, read_rows

TODAY = date(2026, 12, 25)
HEAD, *ROWS = (CASES / "histories.csv").read_text("utf-8").splitlines()


@pytest.fixture
def frozen(monkeypatch):
    localdate = timezone.localdate
    monkeypatch.setattr(timezone, "localdate", lambda at=None: localdate(at) if at else TODAY)


def stored_results():
    found = results_json(with_results(Finding.objects.live()), as_of=TODAY)
    return {(each["plant"], each["id"]): each for each in found}


def stored_plans():
    return {each.unit.plant.name: each.plan for each in plans(Unit.objects.live(), TODAY)}


def assert_as_expected():
    results, planned = stored_results(), stored_plans()
    answers = read_rows("histories.expected.csv")
    assert len(results) == len(answers)
    for answer in answers:
        key = answer["plant"], answer["id"]
        result, plan = results[key], planned[answer["plant"]]
        work = next(
            (each for each in plan.duties if each.finding == answer["id"] and each.work), None
        )
        assert result["verdict"] == answer["verdict"], key
        for name in ("length_mm", "depth_mm", "starts_since_sized"):
            if answer[name]:
                assert result[name] == pytest.approx(float(answer[name]), abs=0.05), (key, name)
        assert set(answer["notes"].replace(";", " ").split()) <= set(result["notes"]), key
        assert (work.work if work else "") == answer["open_work"], key
        assert (plan.status == "hold") == (answer["hold"] == "yes"), key
