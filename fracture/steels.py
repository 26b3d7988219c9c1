"""The steel grades that the guideline names."""

import re
from dataclasses import dataclass
from functools import lru_cache

from fracture.vocabulary import SteelFamily


@dataclass(frozen=True, slots=True)
class Steel:
    """A grade. Castings have no yield of their own: the user states it."""

    name: str
    yield_mpa: float | None = None
    family: SteelFamily = SteelFamily.ROLLED


GRADES = (
    Steel("TTStE29", 285.0),
    Steel("TTStE36", 355.0),
    Steel("TTStE47", 460.0),
    *(Steel(f"S{grade}", float(grade)) for grade in (235, 275, 355, 420, 460, 690, 890)),
    Steel("cast steel", family=SteelFamily.CAST_STEEL),
    Steel("cast iron", family=SteelFamily.CAST_IRON),
)

#: The least tensile strength that each grade's standard allows.
_TENSILE_MPA = {
    "S235": 360.0,
    "S275": 410.0,
    "S355": 470.0,
    "S420": 520.0,
    "S460": 540.0,
    "S690": 770.0,
    "S890": 940.0,
    "TTStE29": 390.0,
    "TTStE36": 490.0,
    "TTStE47": 560.0,
}

_LATER_NAMES = {"tste285": "ttste29", "tste355": "ttste36", "tste460": "ttste47"}
_EN_10025 = re.compile(
    r"(s\d{3})(?:(?:jr|j0|jo|j2|k2|j4|j5)(?:g[1-4])?|nl?|ml?|q(?:l1?)?)?(?:c|wp?|h)?"
    r"(?:\+(?:n|m|ar))?(?:\+?z[123]5)?"
)


def steel_key(name: str) -> str:
    """What two spellings of one grade have in common: no case, no spacing."""
    return re.sub(r"[\s_-]+", "", name).casefold()


_BY_KEY = {steel_key(grade.name): grade for grade in GRADES}


def find_steel(name: str) -> Steel | None:
    """The built-in grade of that name. An EN 10025 suffix stays in the name.

    >>> find_steel("TStE 355").name, find_steel("s355 j2+n").yield_mpa
    ('TTStE36', 355.0)
    """
    key = steel_key(name)
    if grade := _BY_KEY.get(_LATER_NAMES.get(key, key)):
        return grade
    match = _EN_10025.fullmatch(key)
    if match and (grade := _BY_KEY.get(match[1])):
        return Steel(key.upper(), grade.yield_mpa)
    return None


@lru_cache(maxsize=1024)
def least_tensile_mpa(name: str) -> float | None:
    """A grade's least tensile strength. None for a casting, or a grade that is not built in.

    >>> least_tensile_mpa("S355J2+N"), least_tensile_mpa("TStE 355"), least_tensile_mpa("GS-45")
    (470.0, 490.0, None)
    """
    grade = find_steel(name)
    names = (base for base in _TENSILE_MPA if grade and grade.name.startswith(base))
    return _TENSILE_MPA.get(next(names, ""))
