"""A picture of any kind as a small JPEG, for thumbnails and reports alike."""

from io import BytesIO

import numpy as np
from PIL import Image, ImageOps

_QUALITY = 85
_WHITE_IN_16_BITS = 65_535


def small_jpeg(picture: Image.Image, longest_side_px: int) -> bytes:
    """A small JPEG: upright, RGB on white, and without metadata, which can hold a position."""
    # A JPEG is decoded at a fraction of its size, which is many times quicker.
    picture.draft(None, (2 * longest_side_px, 2 * longest_side_px))
    ImageOps.exif_transpose(picture, in_place=True)
    if picture.mode.startswith(("I", "F")):
        picture = _in_8_bits(picture)
    # Pillow shrinks a palette or 1-bit picture by dropping pixels, and hairline cracks with them.
    mode = "RGBA" if picture.has_transparency_data else "RGB"
    small = picture if picture.mode == mode else picture.convert(mode)
    small.thumbnail((longest_side_px, longest_side_px))
    paper = Image.new("RGB", small.size, "white")
    paper.paste(small, mask=small if mode == "RGBA" else None)
    stream = BytesIO()
    paper.save(stream, "JPEG", quality=_QUALITY)
    return stream.getvalue()


def _in_8_bits(grey: Image.Image) -> Image.Image:
    """Scales a 16- or 32-bit grey picture down. Pillow would make every level above 255 white."""
    levels = np.nan_to_num(np.array(grey, np.float32), copy=False, posinf=0, neginf=0)
    if (transparent := grey.info.get("transparency")) is not None:
        levels[levels == transparent] = _WHITE_IN_16_BITS
    # A 32-bit picture has no agreed white, so its brightest level is taken.
    white = _WHITE_IN_16_BITS if grey.mode.startswith("I;16") else levels.max() or 1
    levels *= 255 / white
    return Image.fromarray(levels.clip(0, 255, out=levels).astype(np.uint8))
