"""Flaws for tests: one at a time, from the case files, or at random."""

import csv
from dataclasses import fields
from datetime import date
from pathlib import Path

import pytest

from fracture import Component, Flaw, Kind, Method, State, Turbine, Zone, assess, find_steel

CASES = Path(__file__).parents[1] / "cases"

_PARSERS = {
    "id": str,
    "turbine": Turbine,
    "zone": Zone,
    "component": Component,
    "kind": Kind,
    "state": State,
    "steel": find_steel,
    "inspected": date.fromisoformat,
    "commissioned": lambda text: int(text) if text.isdigit() else date.fromisoformat(text),
    "method": lambda text: tuple(map(Method, text.split("+"))),
    "stress_relieved": lambda text: text == "yes",
}


def read_rows(name):
    with (CASES / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def read_numbers(name):
    return [
        {column: float(text) for column, text in row.items() if column != "source"}
        for row in read_rows(name)
    ]


def expected_value(text):
    words = {"": None, "true": True, "false": False}
    return words[text] if text in words else pytest.approx(float(text), rel=5e-4)


def read_flaws(name):
    return [_to_flaw(row) for row in read_rows(name)]


def _to_flaw(row):
    names = [field.name for field in fields(Flaw) if row.get(field.name)]
    line = "/".join(row[column] for column in ("plant", "unit", "inspected", "location"))
    return Flaw(
        line=line if row["location"] else None,
        **{name: _PARSERS.get(name, float)(row[name]) for name in names},
    )


def flaw(**changes):
    """An acceptable 8 × 2 mm crack in zone A of an old Francis unit, with these changes."""
    usual = {
        "turbine": Turbine.FRANCIS,
        "zone": Zone.A,
        "thickness_mm": 50.0,
        "length_mm": 8.0,
        "depth_mm": 2.0,
        "method": (Method.UT,),
        "steel": find_steel("S355"),
        "commissioned": 1975,
        "inspected": date(2025, 6, 12),
    }
    return Flaw(**usual | changes)


def result_of(**changes):
    return assess([flaw(**changes)])[0]
