"""Toughness from Charpy tests, fracture tests and the table of EN 1993-1-10."""

from functools import cache, partial

import numpy as np

from fracture import toughness as t
from tests.fracture.cases import CASES, read_rows
from tests.fracture.toughness.test_tension import evaluate
from tests.validation.comparisons import SEPARATE, Figure, Section, rows_of

STRANDE = "Strande (2013)"
VEIJOLA = "Veijola (2022)"


@cache
def charpy_curve(path):
    rows = rows_of(path)
    return t.fit_charpy(*([float(row[k]) for row in rows] for k in ("temperature_c", "energy_j")))


def emz():
    return charpy_curve(CASES / "charpy-355emz.csv")


def high_constraint():
    columns = np.loadtxt(CASES / "kjc-high-constraint.csv", delimiter=",", skiprows=1).T
    return t.reference_temperature(*columns, 490)


@cache
def model_less_table(t27j_of_40j_c):
    differences = []
    for row in read_rows("max-thickness.csv"):
        duty = t.PlateDuty(
            yield_mpa=float(row["yield_mpa"]), stress_ratio=float(row["stress_ratio"])
        )
        t27j_c = t27j_of_40j_c if row["charpy_j"] == "40" else float(row["charpy_temperature_c"])
        ours = t.max_thickness_mm(duty, t27j_c, float(row["temperature_c"]))
        differences.append(ours - min(int(row["thickness_mm"]), 200))
    return differences


def formula(case, printed, function, *arguments, source=SEPARATE):
    return Figure(case, source, printed, partial(function, *arguments))


def lc4(what, printed, ours, within=None):
    return Figure(f"SE(T) specimen LC4: {what}", VEIJOLA, printed, lambda: ours(evaluate()), within)


def thickness(t27j_c, extreme, within):
    case = f"{'Least' if extreme is min else 'Most'} of model less table, T27J = −{-t27j_c:.1f}: mm"
    return Figure(case, "EN 1993-1-10", "0", lambda: extreme(model_less_table(t27j_c)), within)


TOUGHNESS = Section(
    "Toughness",
    "K is in MPa√m. For the Master Curve, Strande prints 65.3 and 82.6, which are\n"
    "[wrong on the unsafe side](toughness.md#errors-in-the-sources). LC4's record is\n"
    "made up to have the force and plastic area that Veijola gives.",
    [
        Figure("355EMZ: T27J", STRANDE, "-105", lambda: emz().t27j_c, 4),
        Figure("355EMZ: upper shelf, J", STRANDE, "230", lambda: emz().upper_shelf_j, 23),
        formula("Shift for a 5 mm specimen", "-19.69", t.sub_size_shift_c, 5),
        formula("Shift for a 2 mm specimen", "-55.83", t.sub_size_shift_c, 2),
        formula("Lower-shelf K: 12 J, B = 50", "38.14", t.lower_shelf_toughness, 12, 50),
        formula("Upper-shelf K: 40 J, σy = 350", "76.6", t.upper_shelf_toughness, 40, 350, 50),
        formula("K from δ = 0.09, σy = 366", "106.78", t.k_from_ctod, 0.09, 366),
        formula("Plane strain: K = 76.9, σy = 303", "161", t.plane_strain_thickness_mm, 76.9, 303),
        formula("Master Curve at T27J, 1%", "57.80", t.master_curve_toughness, 18, 0, 25, 0.01),
        formula("Master Curve at T27J, 5%", "76.82", t.master_curve_toughness, 18, 0, 25, 0.05),
        Figure(
            "T0 of the high-constraint tests", VEIJOLA, "-54", lambda: high_constraint().t0_c, 1
        ),
        lc4("a₀", "2.089", lambda test: test.specimen.crack_mm),
        lc4("elastic J, N/mm", "13.78", lambda test: test.elastic_j_n_per_mm, 0.01),
        lc4("plastic J, N/mm", "73.01", lambda test: test.plastic_j_n_per_mm, 0.05),
        lc4("KJc", "142.5", lambda test: test.kjc),
    ],
)

REPAIR_STEEL = Section(
    "Steel for a repair",
    f"The largest thickness, over {len(read_rows('max-thickness.csv'))} entries of a third party's "
    "copy of table 2.1. It fits a\n"
    "T27J of −30 °C for the grades with 40 J at −20 °C; `sub-grade` uses −29.3 °C. The tolerances\n"
    "are what [the model](toughness.md#how-far-to-trust-it) was found to reach.",
    [
        thickness(-30, min, 1),
        thickness(-30, max, 5),
        thickness(t.t27j_from_grade("K2"), min, 3),
        thickness(t.t27j_from_grade("K2"), max, 5),
    ],
)
