"""The files in tests/files, all made up, from bytes to verdicts."""

import csv
import io
import random
from datetime import date
from pathlib import Path

import pytest

from casefile.cases import assess_file
from casefile.fields import TableKind
from casefile.header_words import HEADINGS
from casefile.reading import ReadOptions, read_records
from tabular.faults import InputError
from tabular.grouping import describe_faults
from tests.tabular.workbooks import xlsx

FILES = Path(__file__).parents[1] / "files"
SAMPLES = sorted(path.name for path in FILES.glob("[a-z]*.*") if "expected" not in path.name)
TODAY = date(2025, 7, 1)


def read(content):
    return read_records(content, name="t", kind=TableKind.FINDINGS)


def values(content):
    """Without the steel, whose spelling stays as typed."""
    result = read(content)
    assert result.faults == []
    return [record.values | {"steel": None} for record in result.records]


@pytest.fixture(scope="module")
def clean():
    return (FILES / "clean.csv").read_bytes()


def test_a_clean_file_is_read_in_silence(clean):
    result = read(clean)
    assert result.notices == []
    assert result.records[1].values == {
        "id": "1-2", "plant": "Bjørnåsen", "unit": "1", "turbine": "francis",
        "inspected": date(2025, 6, 17), "location": "Stag 7 nedre", "zone": "A",
        "thickness_mm": 50.8, "steel": "TTStE36", "method": ("MT", "UT"), "length_mm": 38.1,
        "depth_mm": 5.08,
    }  # fmt: skip


@pytest.mark.parametrize("name", SAMPLES)
def test_every_sample_gives_the_clean_result(name, clean):
    assert values((FILES / name).read_bytes()) == values(clean)
    expected = csv.DictReader((FILES / "clean.expected.csv").read_text("utf-8").splitlines())
    entries = assess_file(FILES / name, ReadOptions(), TODAY).entries
    assert [(e.flaw.id, e.result.verdict, e.result.remaining_cycles) for e in entries] == [
        (row["id"], row["verdict"], pytest.approx(float(row["remaining_cycles"]), rel=0.01))
        for row in expected
    ]


def test_an_ignored_column_is_named():
    assert 'Ignored columns: "Paint colour".' in read((FILES / "typed.csv").read_bytes()).notices


@pytest.mark.parametrize(
    ("name", "messages"),
    [
        ("three-faults.csv", [("row 2", '"D"'), ("row 3", '"60"'), ("row 5", "TTStE36")]),
        ("metres.csv", [("rows 2–5", "metres")]),
        ("day-or-month.csv", [("rows 2–5", "--date-order")]),
        ("unquoted-comma.csv", [("row 3", "more cells")]),
        ("at-least.csv", [("row 3", '">5"')]),
    ],
)
def test_refusals(name, messages):
    with pytest.raises(InputError) as error:
        assess_file(FILES / "refuse" / name, ReadOptions(), TODAY)
    for said, (rows, cause) in zip(describe_faults(error.value.faults), messages, strict=True):
        assert rows in said
        assert cause in said


def saved_another_way(table, chance):
    order = chance.sample(range(len(table[0])), len(table[0]))
    header = [chance.choice(HEADINGS[name].split(", ")) for name in table[0]]
    rows = [[row[index] for index in order] for row in (header, *table[1:])]
    if chance.random() < 0.5:
        rows[1:] = [[cell.replace(".", ",") for cell in row] for row in rows[1:]]
    rows.insert(chance.randrange(1, len(rows)), chance.choice([[], rows[0]]))
    rows = [*chance.choice([[], [["Inspection report"], []]]), *rows, ["Signature: ____"]]
    if chance.random() < 0.2:
        return xlsx({"Cover": [["Made up"]], "Data": rows})
    text = io.StringIO()
    csv.writer(text, delimiter=chance.choice(",;\t|")).writerows(rows)
    return text.getvalue().encode(chance.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))


def test_any_mix_of_habits_gives_the_clean_result(clean):
    table, expected = list(csv.reader(clean.decode().splitlines())), values(clean)
    for seed in range(150):
        assert values(saved_another_way(table, random.Random(seed))) == expected, seed


@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_is_read_or_refused_with_a_remedy(name):
    chance = random.Random(name)
    for _ in range(60):
        content = bytearray((FILES / name).read_bytes())
        for _ in range(chance.randint(1, 6)):
            at = chance.randrange(len(content))
            content[at : at + chance.randint(0, 9)] = chance.choices(b'",;\n\x00\xff(.-9e', k=2)
        try:
            faults = read(bytes(content)).faults
        except InputError as error:
            faults = error.faults
        assert all(fault.file and fault.problem and fault.remedy for fault in faults)
