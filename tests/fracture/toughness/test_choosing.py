import random
from dataclasses import replace
from datetime import date

import pytest

from fracture import Flaw, Turbine, Zone, assess
from fracture.toughness.choosing import choose_evidence
from fracture.toughness.deriving import derive
from fracture.toughness_evidence import Evidence, EvidenceKind, Metal, SetAside

FLAW = Flaw(
    turbine=Turbine.FRANCIS,
    zone=Zone.A,
    thickness_mm=50,
    length_mm=20,
    yield_mpa=355,
    inspected=date(2025, 6, 12),
)
# Veijola's high-constraint series, whose T0 is −54 °C.
KJC = [
    {"temperature_c": -86, "kjc": k, "thickness_mm": 10, "ligament_mm": 4.6}
    for k in (77, 80, 95, 87, 101, 85, 65, 96, 73)
]


def piece(kind, rows, metal="location", **options):
    kind = EvidenceKind(kind)
    return Evidence(name=kind, kind=kind, metal=Metal(metal), derived=derive(kind, rows, options))


def ctod(values, at=0, metal="location"):
    return piece("ctod", [{"temperature_c": at, "ctod_mm": each} for each in values], metal)


def certificate(at, energy=27, metal="location"):
    return piece("charpy_certificate", [{"temperature_c": at, "energy_j": energy}] * 3, metal)


@pytest.mark.parametrize(("count", "place"), [(1, 1), (5, 1), (6, 2), (10, 2), (11, 3), (20, 3)])
def test_ctod_takes_the_lowest_second_or_third(count, place):
    series = ctod([n / 10 for n in range(count, 0, -1)])
    assert choose_evidence(FLAW, [series]).ctod_mm == place / 10


def test_warm_tests_neither_count_nor_raise_the_place():
    rows = [{"temperature_c": t, "ctod_mm": d} for t, d in [(0, 0.1), (-5, 0.2), *[(1, 0.9)] * 9]]
    assert choose_evidence(FLAW, [piece("ctod", rows)]).ctod_mm == 0.1
    flaw = choose_evidence(FLAW, [ctod([0.9], at=20), certificate(-20)])
    assert (flaw.ctod_mm, flaw.t27j_c) == (None, -20)
    assert flaw.evidence[0].set_aside is SetAside.TOO_WARM


def test_kjc_gives_t0_plus_a_deviation_and_is_shifted_back():
    plain = piece("kjc", KJC, yield_mpa=490).derived
    assert plain.t0_c == pytest.approx(-54 + (18.8**2 / 9 + 16) ** 0.5, abs=0.6)
    shallow = piece("kjc", KJC, yield_mpa=490, specimen="set", depth_ratio=0.2).derived
    assert shallow.t0_c - plain.t0_c == pytest.approx(21.6, abs=0.15)
    deep = piece("t0", [{"t0_c": -50}], yield_mpa=490, specimen="seb", depth_ratio=0.7)
    assert deep.derived.t0_c == -50
    with pytest.raises(ValueError, match="no valid T0"):
        piece("kjc", KJC[:4], yield_mpa=490)


def test_rank_then_caution():
    grade, t0 = piece("grade_minimum", [{"grade": "S235JR"}]), piece("t0", [{"t0_c": -70}])
    assert choose_evidence(FLAW, [grade]).t27j_c == 20
    assert choose_evidence(FLAW, [grade, certificate(-40), certificate(-10)]).t27j_c == -10
    flaw = choose_evidence(FLAW, [certificate(0, 41), t0])
    assert (flaw.t0_c, flaw.t27j_c, flaw.upper_shelf_j) == (-70, None, 41)
    assert choose_evidence(FLAW, [t0, ctod([0.3])]).t0_c is None


@pytest.mark.parametrize("field", [{"t27j_c": 40}, {"upper_shelf_j": 12}, {"kmat": 40}])
@pytest.mark.parametrize(
    ("stated_for", "tested"),
    [("measurement", "location"), ("measurement", "steel"), ("location", "steel")],
)
def test_good_tests_of_other_metal_do_not_hide_a_poor_column(field, stated_for, tested):
    poor = replace(FLAW, **field)
    whose = dict.fromkeys(field, Metal(stated_for))
    chosen = choose_evidence(poor, [ctod([1.0], metal=tested)], whose)
    assert assess([chosen]) == assess([poor])


@pytest.mark.parametrize("stated_for", ["measurement", "steel"])
def test_a_good_column_does_not_hide_the_locations_poor_certificate(stated_for):
    good = replace(FLAW, ctod_mm=1.0)
    flaw = choose_evidence(good, [certificate(20)], {"ctod_mm": Metal(stated_for)})
    assert (flaw.ctod_mm, flaw.t27j_c) == (None, 20)


def test_a_repair_weld_and_its_base_metal_keep_their_own():
    both = [ctod([0.9]), certificate(20, metal="repair_weld")]
    repair = replace(FLAW, repair_weld=True)
    assert choose_evidence(FLAW, both).ctod_mm == 0.9
    assert choose_evidence(repair, both).t27j_c == 20
    alone = choose_evidence(repair, both[:1])
    assert (alone.ctod_mm, alone.evidence[0].set_aside) == (None, SetAside.OTHER_METAL)


def test_order_is_irrelevant_and_the_steel_never_improves_on_the_location():
    chance = random.Random(6)

    def any_piece(metal):
        return chance.choice(
            [
                ctod([chance.uniform(0.02, 1)], metal=metal),
                certificate(chance.uniform(-60, 30), chance.uniform(10, 200), metal),
                piece("t0", [{"t0_c": chance.uniform(-120, 30)}], metal),
            ]
        )

    for _ in range(60):
        here = [any_piece("location") for _ in range(2)]
        everything = [*here, any_piece("steel"), any_piece("steel")]
        cases = (here, everything, everything[::-1])
        alone, forwards, backwards = assess([choose_evidence(FLAW, each) for each in cases])
        assert forwards == backwards
        assert forwards.tolerable_size_mm <= alone.tolerable_size_mm
