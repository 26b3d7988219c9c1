"""Codes and words that do not say that a flaw is rounded."""

from unittest.mock import patch

import pytest

from assessments.models import CurrentResult
from casefile.reading import ReadOptions, read_records
from casefile.values import _member
from fracture.vocabulary import Kind
from imports.undo import undo_import
from inspections.models import Measurement
from tests.stayring.world import V1, client_for

ROWS = "id,kind,length_mm,depth_mm\nF1,301,8,2\nF2,200,8,2\nF3,2011,2,2\nF4,301,8,2\nF5,301,8,2\n"


def read(kind, length=2, **constants):
    content = f"id,length_mm,depth_mm,{'remarks' if constants else 'kind'}\nF1,{length},2,{kind}\n"
    options = ReadOptions(constants=constants)
    return read_records(content.encode(), name="a.csv", kind="findings", options=options)


@pytest.mark.parametrize(
    ("cells", "kind", "told"),
    [
        ("200, 201, 2014, 2015, 2016, 2024, Porosity, Pore (200), wormhole", "crack", True),
        ("300, 301, 3013, 3034, slag inclusion, Slagg, inclusion, Slag (301)", "sharp_slag", True),
        ("3011, linear slag", "sharp_slag", False),
        ("pore, 2011, 2013, 2017, Porosity (2012)", "pore", False),
        ("slag, 3012, Schlackeneinschluss ISO 6520-1: 3012", "slag", False),
    ],
)
def test_only_what_is_said_to_be_rounded_is_read_so(cells, kind, told):
    for cell in cells.split(", "):
        for table in (read(cell), read("x", **{"KIND": cell})):
            assert table.records[0].values["kind"] == kind, cell
            assert any(f"was read as {kind}" in each for each in table.notices) == told, cell


@pytest.mark.parametrize("cell", ["Riss (2011)", "pore (3011)", "linear slag (3012)", "2019"])
def test_a_name_and_a_code_that_disagree_are_refused(cell):
    assert [fault.value for fault in read(cell).faults] == [cell]


@pytest.mark.parametrize(("length", "told"), [(6, False), (7, True)])
def test_a_long_rounded_flaw_is_questioned(length, told):
    assert any("write sharp_slag" in each for each in read("slag", length).notices) == told


def test_the_api_says_so_too(cast):
    row = {"turbine": "francis", "zone": "A", "thickness_mm": 50, "steel": "S355", "length_mm": 8}
    body = {"findings": [row | {"id": "F1", "kind": "301"}]}
    answer = client_for(cast.engineer).post(V1 + "assess/", body, format="json").json()
    assert any("read as sharp_slag" in each for each in answer["notices"])


def stored():
    return list(Measurement.objects.order_by("pk").values_list("kind", "length_mm"))


def with_a_life():
    grown = CurrentResult.objects.exclude(remaining_cycles=None)
    return set(grown.values_list("finding__label", flat=True))


def test_importing_again_corrects_what_was_read_as_rounded(findings, cast):
    old = {"301": Kind.SLAG, "200": Kind.PORE}
    with patch("casefile.values._member", lambda f, text: old.get(text) or _member(f, text)):
        findings(ROWS)
    Measurement.objects.filter(finding__label="F4").update(length_mm=9, version=2)
    Measurement.objects.filter(finding__label="F5").update(kind="lack_of_fusion", version=2)
    before = stored()
    assert with_a_life() == set()

    outcome = findings(ROWS)
    assert (outcome.created, outcome.updated, outcome.unchanged) == (0, 3, 2)
    mended = [("sharp_slag", 8), ("crack", 8), ("pore", 2), ("sharp_slag", 9)]
    assert stored() == [*mended, ("lack_of_fusion", 8)]
    assert {"F1", "F2", "F4"} <= with_a_life()
    assert findings(ROWS).updated == 0

    undo_import(actor=cast.administrator, record=outcome.record, reason="Made up")
    assert stored() == before
    assert findings(ROWS).updated == 3
