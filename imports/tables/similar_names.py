"""Keeps a second spelling of a plant or a unit from becoming a second record."""

import re
import unicodedata
from collections.abc import Iterator, Mapping

from django.utils.translation import gettext as _

from casefile.fields import FIELDS, TableKind
from casefile.reading import Records
from casefile.values import check_value
from imports.results import Lookalike
from imports.tables.draft import Draft
from imports.tables.register import Register
from plants.models import Plant, Unit
from tabular.faults import Fault, InputError

Key = tuple[str, ...]

#: Words that only say what kind of thing is named, in the languages that the reader takes.
_UNIT_WORDS = re.compile(
    r"g|gen|generat(?:or|eur)|ag+|agg?r|agg?regat|u|unit|unite|enhet|einheit|gr|grp|groupe?"
    r"|m|maskin|masch?ine|maschinensatz|machine|t|turbine?|n|no|nr|number|nummer"
)
_PLANT_WORDS = re.compile(
    r"(?:vann|vatten|wasser|pumpe?|pumpspeicher)?kraft(?:verk|verket|werk|stasjon|station)|kr?v|kw"
    r"|hydro|hydroelectric|hydropower|power|plant|station|hpp|centrale|usine|hydroelectrique"
    r"|the|de|du|d"
)
_NUMERALS = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x")
_ROMAN = {numeral: str(number) for number, numeral in enumerate(_NUMERALS, 1)}
_LETTERS = str.maketrans({"ø": "o", "æ": "a"})
_SPELT_OUT = re.compile(r"(?<=a)[ae]|(?<=[ou])e")


def unit_key(name: str) -> Key:
    """Reduce a unit's name to what different spellings of it share.

    >>> unit_key("Agg. 01") == unit_key("G1") != unit_key("G11")
    True
    """
    words = _words(name)
    while len(words) > 1 and _UNIT_WORDS.fullmatch(words[0]):
        del words[0]
    return tuple(_ROMAN.get(word, word) for word in words) or (name,)


def plant_key(name: str) -> Key:
    words = _words(name)
    words = [word for word in words if not _PLANT_WORDS.fullmatch(word)] or words
    joined = "".join(f" {w} " if w.isdigit() else w for w in (_ROMAN.get(w, w) for w in words))
    return tuple(_SPELT_OUT.sub("", joined).split()) or (name,)


def _words(name: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", name.casefold().translate(_LETTERS))
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return [word.lstrip("0") or "0" for word in re.findall(r"\d+|[^\W\d_]+", plain)]


def rename(table: Records, renames: Mapping[str, str]) -> None:
    """Rename the rows' plants and units. A key is a plant, a unit at any plant, or "PLANT/UNIT"."""
    unused, faults = dict.fromkeys(renames), []
    for values in (row.values for row in table.records) if renames else ():
        plant, unit = values.get("plant"), values.get("unit")
        ours = renames.get(plant or "", plant)
        keys = {"plant": [plant], "unit": [f"{plant}/{unit}", f"{ours}/{unit}", unit]}
        for column, candidates in keys.items():
            matching = [key for key in candidates if key in renames and column in values]
            for key in reversed(matching):
                values[column] = renames[key]
                unused.pop(key, None)
    for theirs, name in renames.items():
        if theirs in unused:
            problem, remedy = _("No plant or unit in the file has this name."), _("Check it.")
        elif not name.strip() or not name.isprintable():
            problem, remedy = _("That is not a name."), _("Write it as THEIRS=OURS.")
        elif fault := check_value(FIELDS[TableKind.UNITS]["unit"], name):
            problem, remedy = fault.problem, fault.remedy
        else:
            continue
        faults.append(Fault(problem=problem, remedy=remedy, column="--rename", value=theirs))
    if faults:
        raise InputError(faults)


def lookalikes(draft: Draft, register: Register) -> list[Lookalike]:
    """The draft's new names that resemble stored ones, among those that the actor may see."""
    if not draft.new[Unit]:
        return []
    plants = Plant.objects.live().filter(organisation=register.organisation)
    plants = plants.visible_to(register.actor)
    by_key = {plant_key(plant.name): plant for plant in plants}
    twins = {new.name: old for new in draft.new[Plant] if (old := by_key.get(plant_key(new.name)))}
    found = [Lookalike("plant", name, plant.name) for name, plant in twins.items()]
    names = set(Unit.objects.live().filter(plant__in=plants).values_list("plant", "name"))
    stored = {(plant_id, unit_key(name)): name for plant_id, name in sorted(names)}
    for unit in draft.new[Unit]:
        plant_id = twins.get(unit.plant.name, unit.plant).pk
        existing = stored.get((plant_id, unit_key(unit.name)))
        if existing and (plant_id, unit.name) not in names:
            found.append(Lookalike("unit", unit.name, existing, unit.plant.name))
    return found


def lookalike_faults(found: list[Lookalike], table: Records) -> Iterator[Fault]:
    for each in found:
        problem = (
            _("The register has a plant called %s, which may be the same.")
            if each.kind == "plant"
            else _("The plant has a unit called %s, which may be the same.")
        )
        remedy = _('If it is, add --rename "%s". If not, add --new-names.')
        yield Fault(
            problem=problem % each.existing,
            remedy=remedy % f"{each.theirs}={each.existing}",
            file=table.name,
            column=table.headers.get(each.kind, each.kind),
            value=each.new,
        )


def note_twins_in_file(draft: Draft) -> None:
    """Give notice of similar names within the file, but keep them apart: one author wrote both."""
    firsts: dict[tuple[str, Key], str] = {}
    named = [("", plant_key(plant.name), plant.name) for plant in draft.new[Plant]]
    named += [(f"{u.plant.name} / ", unit_key(u.name), u.name) for u in draft.new[Unit]]
    for plant, key, name in named:
        if (first := firsts.setdefault((plant, key), name)) != name:
            message = _("These names in the file look alike, and are kept apart: %(names)s.")
            draft.notice(message, f"{plant}{first} ≈ {name}")
