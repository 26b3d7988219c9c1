import pytest

from casefile.fields import FIELDS, TableKind
from casefile.header_words import HEADINGS
from casefile.headings import Glossary

FINDINGS = Glossary(FIELDS[TableKind.FINDINGS])


@pytest.mark.parametrize("kind", TableKind)
def test_every_name_label_and_synonym_means_its_own_field(kind):
    glossary = Glossary(FIELDS[kind])
    for name, field in FIELDS[kind].items():
        label = [] if field.label == "Position" else [field.label]  # settled by its cells
        for heading in filter(None, [name, *label, *HEADINGS.get(name, "").split(", ")]):
            meaning = glossary.meaning(heading)
            assert meaning.field is field, heading
            assert meaning.unit is None or meaning.unit.symbol == field.unit, heading


@pytest.mark.parametrize(
    ("heading", "name", "unit"),
    [
        ("Sprekklengde", "length_mm", None), ("LAENGE IN CM", "length_mm", "cm"),
        ("depth_in", "depth_mm", "in"), ("DepthIn", "depth_mm", "in"),
        ('Depth "', "depth_mm", "in"),
        ("Max. crack depth, a [mm]", "depth_mm", "mm"), ("Length 2c (inches)", "length_mm", "in"),
        ("Lengde / Length (mm)", "length_mm", "mm"), ("Depth %", "depth_mm", "%"),
        ("Yield (ksi)", "yield_mpa", "ksi"), ("Stress N/mm²", "stress_mpa", "MPa"),
        ("Temperature °F", "temperature_c", "°F"), ("Épaisseur en mm", "thickness_mm", "mm"),
        ("Zone (A/B/C)", "zone", None), ("Kmat ksi√in", "kmat", "ksi√in"),
    ],
)  # fmt: skip
def test_headings_as_written(heading, name, unit):
    meaning = FINDINGS.meaning(heading)
    assert (meaning.field.name, meaning.unit and meaning.unit.symbol) == (name, unit)


@pytest.mark.parametrize(
    "heading",
    ["Depth (from far side)", "Depth (1/10 mm)", "Grinding depth", "Flaw height", "a [mm]", "dpeth",
     "Hoop (MPa)", "Hauptspannung", "depth_mm (in)", "stress_relived", "Lenght",
     "starts_per_yaer"],
)  # fmt: skip
def test_what_may_change_a_result_is_neither_guessed_nor_ignored(heading):
    assert FINDINGS.meaning(heading) is None
    assert FINDINGS.may_matter(heading)


@pytest.mark.parametrize("heading", ["Paint colour", "Photo", "Width (mm)", "Weather", "Max"])
def test_other_headings_do_not_matter(heading):
    assert FINDINGS.meaning(heading) is None
    assert not FINDINGS.may_matter(heading)
