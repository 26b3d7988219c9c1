"""A canvas that can print page numbers which are not known yet."""

import zlib
from collections.abc import Callable
from functools import lru_cache
from threading import Lock
from typing import Any

from reportlab import rl_config
from reportlab.pdfbase.pdfdoc import PDFArray, PDFDictionary, PDFName, PDFStream
from reportlab.pdfgen.canvas import Canvas

from presentation.styles import PAGE_HEIGHT, PAGE_WIDTH, Style

# ASCII85 makes the file a quarter larger and is slow. There is no setting for one document.
rl_config.useA85 = 0

# Only one thread may embed fonts at a time, since they all share a font's read position.
_EMBEDDING = Lock()
_LINES_KEPT = 10_000


class ReportCanvas(Canvas):  # type: ignore[misc]
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.page_of: dict[str, int] = {}
        self.running_title = ""
        self._postponed: list[tuple[float, float, Callable[[], str], Style]] = []
        # Titles and formulas come back for every finding, and reportlab is slow to encode text.
        self._encoded = lru_cache(_LINES_KEPT)(self._encode)

    @property
    def page_count(self) -> int:
        """The pages finished so far."""
        return int(self.getPageNumber()) - 1

    def write(self, x: float, y: float, line: str, style: Style) -> None:
        """Print a printable line from x, or up to x if the style is flush right."""
        self.addLiteral(f"q 1 0 0 1 {x:.3f} {y:.3f} cm {self._encoded(line, style)} Q")

    def _encode(self, line: str, style: Style) -> str:
        """The operators that print a line at the origin."""
        left = -self.stringWidth(line, style.font, style.size) if style.flush_right else 0
        text = self.beginText(left, 0)
        text.setFont(style.font, style.size)
        text.setFillColor(style.colour)
        text.textLine(line)
        return str(text.getCode())

    def write_later(self, x: float, y: float, line: Callable[[], str], style: Style) -> None:
        """Like `write`, but the line is asked for after the last page, which saves a pass."""
        self.doForm(f"later{len(self._postponed)}")
        self._postponed.append((x, y, line, style))

    def showPage(self) -> None:  # noqa: N802
        """Compress the page at once. reportlab would keep every page's text until the last."""
        super().showPage()
        page = self._doc.Pages.pages[-1]
        filters = PDFDictionary({"Filter": PDFArray([PDFName("FlateDecode")])})
        page.Contents, page.stream = PDFStream(filters, zlib.compress(page.stream.encode())), None

    def save(self) -> None:
        for index, (x, y, line, style) in enumerate(self._postponed):
            self.beginForm(f"later{index}", -PAGE_WIDTH, -PAGE_HEIGHT, PAGE_WIDTH, PAGE_HEIGHT)
            self.write(x, y, line(), style)
            self.endForm()
        with _EMBEDDING:
            super().save()
