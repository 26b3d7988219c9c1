"""What historians write in headings and in cells, folded as `tabular.text.fold` does."""

import re

from tabular.headers import split_brackets
from tabular.numbers import DecimalMark, parse_quantity
from tabular.text import CellError, fold


def _folded(spellings: str) -> frozenset[str]:
    return frozenset(map(fold, spellings.split()))


TIME = _folded(
    "t time times timestamp datetime date ts utc timeutc localtime seconds sec s time_s t_s "
    "elapsed elapsedtime epoch unixtime tid tidspunkt tidpunkt dato datum zeit zeitstempel "
    "temps heure horodatage"
)
TAG = _folded(
    "tag tagname tagid name point pointname pointid signal series variable item itemid channel "
    "sensor plant station unit unitid unitname duid machine generator aggregat navn namn "
    "kraftverk anlage maschine messstelle groupe centrale"
)
VALUE = _folded("value values val reading verdi värde wert messwert valeur")
QUALITY = _folded("quality qual q opcquality qualitycode flag kvalitet qualität qualité")
UNITS = _folded("w kw mw gw mwh kwh mva mvar rpm hz bar barg pa kpa mpa psi m mwc m3s s")
GOOD = _folded("good ok valid normal true god gut bon")
BAD = _folded(
    "bad uncertain questionable suspect invalid iotimeout timeout nodata commfail shutdown "
    "badinput ptcreated scanoff calcfailed intfshut notconnect configure error nan null na"
)
_STATES = dict.fromkeys(
    _folded(
        "on running run started start true yes online generating gen active inservice "
        "på drift idrift ein an läuft betrieb marche enmarche"
    ),
    1.0,
)
_STATES |= dict.fromkeys(
    _folded(
        "off stopped stop false no offline standstill standby idle inactive tripped notrunning "
        "av stans stopp stoppet stoppad aus stillstand arrêt"
    ),
    0.0,
)
_STATES |= dict.fromkeys(_folded("pump pumping pumpe pumpen pompage"), -1.0)
#: This matches negative numbers as ledgers write them: "(30.5)" and "30.5-".
_LEDGER_NEGATIVE = re.compile(r"\(([0-9][0-9., ]*)\)|([0-9][0-9., ]*)-")


def heading_key(heading: str) -> str:
    return fold(split_brackets(heading)[0])


def value_of(text: str, decimal: DecimalMark) -> float | None:
    """A number, or a status word as 1, 0 or −1. None for any other text."""
    if negative := _LEDGER_NEGATIVE.fullmatch(text):
        text = f"-{negative[1] or negative[2]}"
    try:
        return parse_quantity(text, decimal).value
    except CellError:
        return _STATES.get(fold(text))


def is_good(quality: str) -> bool:
    key = fold(quality)
    return key in GOOD or key.startswith("good")


def is_bad(quality: str) -> bool:
    key = fold(quality)
    return key in BAD or key.startswith(("bad", "uncertain"))
