"""A look inside XLSX and ODS files before the workbook reader opens them.

That reader allocates a sheet's whole used range at once, shows a failed formula as an empty
cell, and does not report the merged cells of ODS.
"""

import copy
import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.parsers import expat

from tabular import sheets
from tabular.sheets import refusal, same_name

#: The first and the last cell, each as (row, column) from 0.
CellRange = tuple[tuple[int, int], tuple[int, int]]

_CHUNK_BYTES = 4 * 1024**2
_ALWAYS_ALLOWED_CELLS = 4_000_000
_FILLED_CELL = re.compile(rb' r="([A-Z]{1,7})([0-9]{1,10})"[^>]*(?<!/)>')
#: This matches a cell beyond column Z or row 99,999. A sheet without one is always small enough.
_FAR_CELL = re.compile(rb' r="[A-Z](?:[A-Z]|[0-9]{6})[^>]*(?<!/)>')
_FAILED_CELL = re.compile(
    rb' r="([A-Z]{1,3})([0-9]{1,7})"(?:[^>]* t="e"[^>]*(?<!/)>'
    rb'|(?![^>]* t="str")[^>]*><f\b[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>)'
)


@dataclass(slots=True)
class Survey:
    """What one sheet holds that the workbook reader does not tell."""

    height: int = 0
    width: int = 0
    failed_cells: list[tuple[int, int]] = field(default_factory=list)
    merged: list[CellRange] = field(default_factory=list)


def survey_archive(content: bytes, only: str | None) -> dict[str, Survey]:
    """Each sheet's survey by its name. Refuses a workbook that is past the limits."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > sheets.MAX_UNZIPPED_BYTES:
            raise refusal("The workbook unzips to more than 1 GB.", "Split it into smaller files.")
        for member in archive.infolist():
            _check_true_size(archive, member)
        if "content.xml" in archive.namelist():
            return _OdsSurveyor().survey(archive)
        return {
            name: _survey_xlsx(archive, path, name)
            for name, path in _xlsx_sheets(archive)
            if only is None or same_name(name, only)
        }


def _check_true_size(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> None:
    """Refuses a part that is larger than stated, as the workbook reader would unzip all of it."""
    longer = copy.copy(member)
    longer.file_size += 1
    with archive.open(longer) as stream:
        size = sum(map(len, iter(lambda: stream.read(_CHUNK_BYTES), b"")))
    if size != member.file_size:
        raise zipfile.BadZipFile(member.filename)


def check_extent(survey: Survey, name: str, xml_bytes: int) -> None:
    too_long = survey.height > sheets.MAX_ROWS + sheets.HEADER_SEARCH_ROWS
    # A filled cell takes some 20 bytes, so this refuses only ranges that are nearly all empty.
    if too_long or survey.height * survey.width > max(_ALWAYS_ALLOWED_CELLS, xml_bytes // 2):
        corner = f"{sheets.column_letters(survey.width - 1)}{survey.height}"
        raise refusal(
            f"The sheet reaches to cell {corner}: past {sheets.MAX_ROWS:,} rows, or far beyond "
            "its table.",
            "Delete the stray cells, or split the table into smaller files.",
            value=name,
        )


def _xlsx_sheets(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    paths = {path.lower().replace("\\", "/"): path for path in archive.namelist()}
    links = ElementTree.fromstring(archive.read(paths["xl/_rels/workbook.xml.rels"]))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    workbook = ElementTree.fromstring(archive.read(paths["xl/workbook.xml"]))
    for sheet in workbook.iterfind("{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        target = targets.get(link, "").lower().lstrip("/").removeprefix("xl/")
        if path := paths.get(posixpath.normpath(f"xl/{target}")):
            yield sheet.get("name", ""), path


def _chunks(archive: zipfile.ZipFile, path: str) -> Iterator[bytes]:
    """The sheet's XML, cut between rows."""
    with archive.open(path) as stream:
        rest = b""
        while chunk := stream.read(_CHUNK_BYTES):
            whole, end, tail = chunk.rpartition(b"row>")
            yield rest + (whole + end if end else tail)
            rest = tail if end else b""
        yield rest


def _survey_xlsx(archive: zipfile.ZipFile, path: str, name: str) -> Survey:
    survey = Survey()
    reaches_far, xml_bytes = False, archive.getinfo(path).file_size
    for chunk in _chunks(archive, path):
        # The last row of a piece shows a sheet that is too long, without a look at every cell.
        if last := _FILLED_CELL.findall(chunk[-1000:]):
            letters, number = last[-1]
            check_extent(Survey(int(number), _column(letters) + 1), name, xml_bytes)
        reaches_far = reaches_far or bool(_FAR_CELL.search(chunk))
        if b' t="e"' in chunk or b"<f" in chunk:
            failed = _FAILED_CELL.findall(chunk)
            survey.failed_cells += [(int(row) - 1, _column(letters)) for letters, row in failed]
    for chunk in _chunks(archive, path) if reaches_far else ():
        if cells := _FILLED_CELL.findall(chunk):
            columns, rows = map(set, zip(*cells, strict=True))
            survey.height = max(survey.height, *map(int, rows))
            survey.width = max(survey.width, max(map(_column, columns)) + 1)
            check_extent(survey, name, xml_bytes)
    return survey


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number - 1


class _OdsSurveyor:
    """Surveys an ODS file by counting its cells, since it gives repeats and no addresses."""

    def __init__(self) -> None:
        self._surveys: dict[str, Survey] = {}
        self._current = Survey()
        self._name = ""
        self._row = self._next_row = self._column = self._xml_bytes = 0

    def survey(self, archive: zipfile.ZipFile) -> dict[str, Survey]:
        self._xml_bytes = archive.getinfo("content.xml").file_size
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        with archive.open("content.xml") as stream:
            parser.ParseFile(stream)
        return self._surveys

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._name = attributes.get("table:name", "")
            self._current = self._surveys[self._name] = Survey()
            self._next_row = 0
        elif tag == "table:table-row":
            self._row, self._column = self._next_row, 0
            self._next_row += int(attributes.get("table:number-rows-repeated", 1))
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self._cell(attributes)

    def _cell(self, attributes: dict[str, str]) -> None:
        survey, first = self._current, (self._row, self._column)
        self._column += int(attributes.get("table:number-columns-repeated", 1))
        if "office:value-type" not in attributes and "table:formula" not in attributes:
            return
        survey.height, survey.width = self._next_row, max(survey.width, self._column)
        check_extent(survey, self._name, self._xml_bytes)
        if attributes.get("calcext:value-type") == "error" or "office:value-type" not in attributes:
            survey.failed_cells.append(first)
        if (rows := int(attributes.get("table:number-rows-spanned", 1))) > 1:
            survey.merged.append((first, (self._row + rows - 1, first[1])))
