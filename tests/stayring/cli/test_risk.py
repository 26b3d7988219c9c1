import csv
import io
import json

import pytest
from typer.testing import CliRunner

from stayring.cli import app
from tabular.faults import InputError

ROWS = """id,inspected,location,position_mm,length_mm,depth_mm,kind,state
left,2025-01-01,Vane 1,0,20,4,,
right,2025-01-01,Vane 1,21,20,4,,
pore,2025-01-01,Vane 2,,2,,pore,
gone,2024-01-01,Vane 3,,60,10,,
gone,2025-01-01,Vane 3,,70,11,,ground
"""
SET = ("turbine=francis", "zone=A", "thickness_mm=50", "steel=S355", "method=UT")


@pytest.fixture
def risk(tmp_path):
    file = tmp_path / "findings.csv"
    file.write_text(ROWS)

    def run(words):
        constants = [word for each in SET for word in ("--set", each)]
        command = ["risk", str(file), "--samples", "1000", *constants, *words.split()]
        return CliRunner().invoke(app, command, catch_exceptions=False).stdout

    return run


def test_a_unit_counts_joined_cracks_once_and_ground_ones_not_at_all(risk):
    answer = json.loads(risk("--starts 10000 --format json"))
    left, right, pore, before, ground = answer["findings"]
    assert 0 < left["low"] < left["probability"] == right["probability"] < before["probability"]
    assert pore["probability"] is pore["high"] is ground["probability"] is None
    assert answer["units"][0]["probability"] == left["probability"]
    assert left["curve"][-1]["date"] == "2035-01-01"


def test_no_failure_is_printed_as_a_bound_with_the_assumptions(risk):
    text = risk("--starts 10 --vary stress --stress-variation 0.25")
    assert "< 0.00368" in text
    assert "25%" in text
    assert "Growth rate: fixed" in text


def test_plans_intervals_and_the_plot(risk, tmp_path):
    text = risk(
        "--starts 5000 --interval 2000 --method mt --method UT --size-90 UT=5 --years 10 "
        "--starts-per-year 300 --starts-per-year 1500 --target 0.05 --format csv "
        f"--plot {tmp_path}/risk.svg"
    )
    rows = [row for row in csv.DictReader(io.StringIO(text)) if row["id"] == "left"]
    assert [float(row["plan_starts"]) for row in rows] == [3000] * 5 + [15_000] * 5
    assert float(rows[4]["plan_size_90_mm"]) == 5
    assert 0 < int(rows[0]["longest_interval_ut"]) <= int(rows[0]["rule_starts"])
    assert "Target 0.05" in (tmp_path / "risk.svg").read_text()


@pytest.mark.parametrize(
    ("words", "flags"),
    [
        ("--starts -1 --samples 10000001 --vary luck", {"--starts", "--samples", "--vary"}),
        ("--starts 1 --target nan --stress-variation 10", {"--target", "--stress-variation"}),
        ("--starts 1 --starts-per-year 300 --greatest-aspect 0.05", {"--years", "--least-aspect"}),
        ("--starts 1 --method MT --method UT --size-90 3", {"--size-90"}),
    ],
)
def test_each_bad_option_is_named(risk, words, flags):
    with pytest.raises(InputError) as refused:
        risk(words)
    assert {fault.file for fault in refused.value.faults} == flags
