"""The engine against cases that were worked out independently."""

import pytest

from fracture import assess
from fracture.growth import grow
from fracture.paris import simple_cycles
from fracture.surface import bending_factors, geometry_factors
from tests.fracture.cases import read_flaws, read_numbers, read_rows


def expected_value(text):
    words = {"": None, "true": True, "false": False}
    return words[text] if text in words else pytest.approx(float(text), rel=5e-4)


@pytest.mark.parametrize("name", ["findings", "fleet"])
def test_every_row_gets_its_expected_result(name):
    results = assess(read_flaws(f"{name}.csv"))
    for result, row in zip(results, read_rows(f"{name}.expected.csv"), strict=True):
        label, notes = row.pop("id"), set(row.pop("notes").split())
        expected = {key: row.pop(key) for key in ("verdict", "guideline_verdict")}
        expected |= {key: expected_value(text) for key, text in row.items()}
        assert {key: getattr(result, key) for key in expected} == expected, label
        unlisted = {"depth_assumed", "toughness_assumed", "beyond_fit", "unusual_zone"}
        assert notes <= set(result.notes) <= notes | unlisted, label


@pytest.mark.parametrize("row", read_numbers("peer-surface-y.csv"))
def test_geometry_factors_match_a_peer(row):
    shape = 2 * row["depth_mm"] / row["length_mm"], row["depth_mm"] / row["thickness_mm"]
    (deepest, surface), (h_deepest, h_surface) = geometry_factors(*shape), bending_factors(*shape)
    names = ("y_deepest", "y_surface", "y_bending_deepest", "y_bending_surface")
    assert [deepest, surface, deepest * h_deepest, surface * h_surface] == pytest.approx(
        [row[name] for name in names], rel=1e-4
    )


@pytest.mark.parametrize("row", read_numbers("peer-growth-simple.csv"))
def test_simple_growth_matches_a_peer(row):
    given = {name: value for name, value in row.items() if name != "cycles"}
    assert simple_cycles(**given) == pytest.approx(row["cycles"], rel=5e-4)


@pytest.mark.parametrize("row", read_numbers("peer-growth-shape.csv"))
def test_growth_in_both_directions_matches_a_peer(row):
    given = {name: value for name, value in row.items() if name not in ("cycles", "length_mm")}
    grown = grow(half_length_mm=row["length_mm"] / 2, **given)
    assert grown.cycles[0] == pytest.approx(row["cycles"], rel=5e-3)
