"""Tables in HTML or in Excel's XML of 2003, which many systems hand out as ".xls"."""

import re
from datetime import date
from html.parser import HTMLParser
from xml.parsers import expat

from tabular import sheets
from tabular.faults import InputError
from tabular.sheets import Row, Sheet, refusal
from tabular.text import FAILED_FORMULA

_EXCEL_XML = "urn:schemas-microsoft-com:office:spreadsheet"
_OPENING = re.compile(r"\s*<(?:\?xml|!doctype|!--|html|head|body|meta|style|div|table)", re.I)
_BLOCKS = frozenset({"br", "p", "div", "li", "caption", "h1", "h2", "h3", "h4"})
_UNSEEN = frozenset({"script", "style", "title", "xml"})
_MOST_CELLS = 20_000_000


def is_markup(text: str) -> bool:
    return bool(_OPENING.match(text))


def read_markup(text: str) -> list[Sheet]:
    if sum(map(text.count, ("<tr", "<TR", "<Row"))) > sheets.MAX_ROWS + sheets.HEADER_SEARCH_ROWS:
        raise sheets.too_many_rows()
    try:
        found = _ExcelXml().read(text) if _is_excel_xml(text[:4096]) else _Html().read(text)
    except InputError:
        raise
    except (expat.ExpatError, ValueError, AssertionError):
        found = []
    if not found:
        raise refusal(
            "The file is not a table in CSV, XLSX, XLS or ODS, nor a whole one in HTML or XML.",
            "Save the table as CSV UTF-8 or XLSX.",
        )
    return found


def _is_excel_xml(start: str) -> bool:
    return _EXCEL_XML in start and "Workbook " in " ".join(start.split())


class _Grid:
    """Places cells that may span rows and columns. One that spans rows is repeated in each."""

    def __init__(self) -> None:
        self.rows: list[Row] = []
        #: For each column, the last row that a cell from above covers, and that cell's value.
        self._covered: dict[int, tuple[int, object]] = {}
        self._cells = 0

    def start_row(self, number: int = 0) -> None:
        self.end_row()
        if number > sheets.MAX_ROWS:
            raise sheets.too_many_rows()
        self.rows.extend([] for _ in range(max(1, number - len(self.rows))))

    def end_row(self) -> None:
        if self.rows and any(cell != "" for cell in self.rows[-1]):
            self._pad(max(filter(self._is_covered, self._covered), default=-1) + 1)

    def add(self, value: object, *, column: int = 0, across: int = 1, down: int = 1) -> None:
        if not self.rows:
            self.start_row()
        row = self.rows[-1]
        self._pad(column - 1)
        while not column and self._is_covered(len(row)):
            self._pad(len(row) + 1)
        first = len(row)
        self._pad(first + max(1, across))
        row[first] = value
        for index in range(first, len(row)) if down > 1 else ():
            self._covered[index] = (len(self.rows) + down - 1, row[index])

    def _is_covered(self, index: int) -> bool:
        return index in self._covered and self._covered[index][0] >= len(self.rows)

    def _pad(self, width: int) -> None:
        row = self.rows[-1]
        self._cells += max(0, width - len(row))
        if width > sheets.MAX_COLUMNS or self._cells > _MOST_CELLS:
            raise refusal("The table has too many cells.", "Save it as CSV UTF-8 or XLSX.")
        row += [self._covered[i][1] if self._is_covered(i) else "" for i in range(len(row), width)]


class _Html(HTMLParser):
    """Reads HTML as one sheet, as a spreadsheet does. Text outside tables makes its own rows."""

    def __init__(self) -> None:
        super().__init__()
        self._grid = _Grid()
        self._text: list[str] = []
        self._span: tuple[int, int] | None = None
        self._unseen = False
        self._opened = self._closed = 0

    def read(self, text: str) -> list[Sheet]:
        self.feed(text)
        self.close()
        self._flush()
        self._grid.end_row()
        # A table that is never closed has been cut off.
        return [Sheet(self._grid.rows)] if 0 < self._opened <= self._closed else []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._unseen = self._unseen or tag in _UNSEEN
        self._opened += tag == "table"
        if tag in ("table", "tr", "td", "th") or (tag in _BLOCKS and self._span is None):
            self._flush()
        if tag == "tr":
            self._grid.start_row()
        elif tag in ("td", "th"):
            given = dict(attrs)
            self._span = int(given.get("colspan") or 1), int(given.get("rowspan") or 1)
        elif tag in _BLOCKS:
            self._text.append("\n")
        elif tag == "sup":
            self._text.append("^")  # Otherwise a 5 with footnote 1 would read as 51.

    def handle_endtag(self, tag: str) -> None:
        self._unseen = self._unseen and tag not in _UNSEEN
        self._closed += tag == "table"
        if tag in ("table", "tr", "td", "th"):
            self._flush()

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            self._text.append(re.sub(r"[ \t\r\n]+", " ", data))

    def _flush(self) -> None:
        text = "".join(self._text).strip()
        if self._span:
            self._grid.add(text, across=self._span[0], down=self._span[1])
        elif text:
            self._grid.start_row()
            self._grid.add(text)
        self._text, self._span = [], None


class _ExcelXml:
    def __init__(self) -> None:
        self._sheets: list[Sheet] = []
        self._grid = _Grid()
        self._cell: dict[str, str] = {}
        self._text: list[str] = []
        self._open: list[str] = []

    def read(self, text: str) -> list[Sheet]:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._characters
        parser.EntityDeclHandler = self._entity
        parser.Parse(text.lstrip(), True)
        return self._sheets

    def _entity(self, *_declaration: object) -> None:
        raise ValueError("No spreadsheet declares entities.")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        given = {name.rpartition(":")[2]: value for name, value in attributes.items()}
        if tag == "Worksheet":
            self._grid = _Grid()
            self._sheets.append(Sheet(self._grid.rows, given.get("Name", "")))
        elif tag == "Row" and self._open[-1:] == ["Table"]:
            self._grid.start_row(int(given.get("Index", 0)))
        elif tag == "Cell":
            self._cell, self._text = given, []
        elif tag == "Data" and self._open[-1:] == ["Cell"]:
            self._cell["Type"] = given.get("Type", "String")
        self._open.append(tag)

    def _characters(self, text: str) -> None:
        if self._open[4:6] == ["Cell", "Data"]:  # A comment has Data too, but deeper.
            self._text.append(text)

    def _end(self, _tag: str) -> None:
        tag = self._open.pop()
        if tag == "Table":
            self._grid.end_row()
        elif tag == "Cell":
            column, across, down = (
                int(self._cell.get(name, 0)) for name in ("Index", "MergeAcross", "MergeDown")
            )
            self._grid.add(self._value(), column=column, across=across + 1, down=down + 1)

    def _value(self) -> object:
        text, kind = "".join(self._text), self._cell.get("Type")
        if kind == "Error" or (kind is None and "Formula" in self._cell):
            return FAILED_FORMULA
        if kind == "Number" and text:
            return float(text)
        return date.fromisoformat(text[:10]) if kind == "DateTime" and text else text
