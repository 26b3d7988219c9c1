"""A canvas that can print page numbers which are not known yet."""

from collections.abc import Callable
from threading import Lock
from typing import Any

from reportlab import rl_config
from reportlab.pdfgen.canvas import Canvas

from presentation.styles import PAGE_HEIGHT, PAGE_WIDTH, Style

# ASCII85 makes the file a quarter larger and is slow. There is no setting for one document.
rl_config.useA85 = 0

# Only one thread may embed fonts at a time, since they all share a font's read position.
_EMBEDDING = Lock()


class ReportCanvas(Canvas):  # type: ignore[misc]
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.page_of: dict[str, int] = {}
        self.running_title = ""
        self._postponed: list[tuple[float, float, Callable[[], str], Style]] = []
        self._encoded: dict[tuple[str, Style], str] = {}

    @property
    def page_count(self) -> int:
        """The pages finished so far."""
        return int(self.getPageNumber()) - 1

    def write(self, x: float, y: float, line: str, style: Style) -> None:
        """Print a printable line from x, or up to x if the style is flush right."""
        # Titles and formulas come back for every finding, and reportlab is slow to encode text.
        if (code := self._encoded.get((line, style))) is None:
            code = self._encoded[line, style] = self._encode(line, style)
        self.addLiteral(f"q 1 0 0 1 {x:.3f} {y:.3f} cm {code} Q")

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

    def save(self) -> None:
        for index, (x, y, line, style) in enumerate(self._postponed):
            self.beginForm(f"later{index}", -PAGE_WIDTH, -PAGE_HEIGHT, PAGE_WIDTH, PAGE_HEIGHT)
            self.write(x, y, line(), style)
            self.endForm()
        with _EMBEDDING:
            super().save()
