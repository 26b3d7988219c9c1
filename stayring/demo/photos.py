"""Pictures that stand in for photos of an MT indication. Each says that it is made up."""

import random
from io import BytesIO

from PIL import Image, ImageDraw, ImageFont

from accounts.attachments import Attachment, check_upload

_WIDTH, _HEIGHT = 960, 640
_PIXELS_PER_MM, _RULER_MM = 12, 60
_LEFT = (_WIDTH - _RULER_MM * _PIXELS_PER_MM) // 2
_TOE, _RULER_TOP = 300, 450


def made_up_photo(length_mm: float, *, ground: bool) -> Attachment:
    """A weld toe above a ruler, with a crack or a polished cavity drawn to scale."""
    picture = Image.new("RGB", (_WIDTH, _HEIGHT), "#e4e2dc")
    pen = ImageDraw.Draw(picture)
    pen.rectangle((0, 150, _WIDTH, _TOE), "#cfccc3")
    for x in range(-60, _WIDTH, 26):
        pen.arc((x, 150, x + 70, _TOE), -80, 80, "#aaa69b", 3)
    start = _LEFT + 10 * _PIXELS_PER_MM
    end = start + round(length_mm * _PIXELS_PER_MM)
    if ground:
        pen.ellipse((start, _TOE - 55, end, _TOE + 55), "#aab6bf", "#66737d", 4)
    else:
        wander = random.Random(length_mm)
        pen.line([(x, _TOE + wander.randint(-6, 6)) for x in range(start, end + 1, 12)], "black", 5)
    _draw_ruler(pen)
    pen.rectangle((0, 0, _WIDTH, 90), "#8a1414")
    font = ImageFont.load_default(44)
    pen.text((_WIDTH / 2, 45), "MADE UP: a drawing, not a photo", "white", font, "mm")
    content = BytesIO()
    picture.save(content, "JPEG", quality=85)
    return check_upload("made-up.jpg", content.getvalue(), images_only=True)


def _draw_ruler(pen: ImageDraw.ImageDraw) -> None:
    font = ImageFont.load_default(26)
    pen.rectangle((_LEFT - 40, _RULER_TOP, _WIDTH - _LEFT + 40, _RULER_TOP + 110), "#f4d35e")
    for mm in range(_RULER_MM + 1):
        x = _LEFT + mm * _PIXELS_PER_MM
        pen.line((x, _RULER_TOP, x, _RULER_TOP + (20 if mm % 5 else 40)), "black", 2)
        if mm % 10 == 0:
            pen.text((x, _RULER_TOP + 70), str(mm), "black", font, "mm")
