"""Photos as a report can hold them: upright, small, and RGB JPEG without transparency (PDF/A)."""

from collections.abc import Callable
from dataclasses import dataclass
from io import BytesIO

from PIL import Image, ImageOps
from reportlab.lib.utils import ImageReader

from reports.pdf.canvas import ReportCanvas

#: Gives the original's bytes for its SHA-256.
PhotoReader = Callable[[str], bytes]

#: 300 dots an inch, at half the page's width.
LONGEST_SIDE_PX = 1000
_QUALITY = 85


@dataclass(frozen=True, slots=True)
class Photo:
    jpeg: bytes
    width: float
    height: float

    def draw(self, canvas: ReportCanvas, x: float, top: float, width: float) -> None:
        image = ImageReader(BytesIO(self.jpeg))
        canvas.drawImage(image, x, top - self.height, self.width, self.height)


def fitted(original: bytes, side: float) -> Photo | None:
    """The photo, to fit a square of `side` points. None if it is not a readable picture."""
    try:
        with Image.open(BytesIO(original)) as opened:
            # A JPEG is decoded at a fraction of its size, which is many times quicker.
            opened.draft("RGB", (LONGEST_SIDE_PX, LONGEST_SIDE_PX))
            image = _opaque(ImageOps.exif_transpose(opened))
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None
    image.thumbnail((LONGEST_SIDE_PX, LONGEST_SIDE_PX))
    # The camera's metadata can hold a position.
    image.info.clear()
    stream = BytesIO()
    image.save(stream, "JPEG", quality=_QUALITY)
    scale = side / max(image.size)
    return Photo(stream.getvalue(), image.width * scale, image.height * scale)


def _opaque(image: Image.Image) -> Image.Image:
    if image.mode.startswith("I"):
        # Converting 16-bit grey would clip it to white.
        image = image.convert("I").point(lambda value: value / 257)
    if not image.has_transparency_data:
        return image.convert("RGB")
    paper = Image.new("RGBA", image.size, "white")
    return Image.alpha_composite(paper, image.convert("RGBA")).convert("RGB")
