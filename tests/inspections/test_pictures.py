"""Pictures of every kind keep their look, as thumbnails and in reports."""

from io import BytesIO

import numpy as np
import pytest
from django.urls import reverse
from PIL import Image

from accounts.attachments import Attachment, check_upload
from inspections.models import Measurement, Photo
from inspections.services.photos import add_photo
from presentation.thumbnails import shrunk
from reports.pdf.content import fitted
from tests.stayring.world import client_for


def saved(image, kind="PNG", **options):
    stream = BytesIO()
    image.save(stream, kind, **options)
    return stream.getvalue()


def plain(mode, colour):
    return Image.new(mode, (32, 32), colour)


def centre(jpeg):
    image = Image.open(BytesIO(jpeg))
    assert (image.format, image.mode) == ("JPEG", "RGB")
    return image.getpixel((image.width // 2, image.height // 2))


GREY_16 = saved(plain("I;16", 0x4040))
STRIPES = Image.fromarray(np.tile([True, False], (2000, 1000)))
CASES = {
    "16-bit grey": (GREY_16, (64, 64, 64)),
    "16-bit transparent": (saved(plain("I;16", 0x4040), transparency=0x4040), (255, 255, 255)),
    "grey with alpha": (saved(plain("LA", (0, 128))), (127, 127, 127)),
    "transparent colour": (saved(plain("RGB", (9, 9, 9)), transparency=(9, 9, 9)), (255,) * 3),
    "palette": (saved(plain("P", (200, 0, 0))), (200, 0, 0)),
    "transparent palette": (saved(plain("P", (200, 0, 0)), transparency=0), (255, 255, 255)),
    "hairlines": (saved(STRIPES), (127, 127, 127)),
    "palette hairlines": (saved(STRIPES.convert("P")), (127, 127, 127)),
    "CMYK": (saved(plain("CMYK", (255, 0, 0, 0)), "JPEG"), (0, 255, 255)),
}


@pytest.mark.parametrize("name", CASES)
def test_a_picture_keeps_its_colour(name):
    content, colour = CASES[name]
    assert centre(check_upload("a", content).thumbnail) == pytest.approx(colour, abs=4)
    assert centre(fitted(content, 100).jpeg) == pytest.approx(colour, abs=4)


@pytest.mark.parametrize(("kind", "white"), [(np.float32, 1), (np.int32, 2**30)])
def test_a_32_bit_picture_is_scaled_to_its_brightest(kind, white):
    levels = np.full((64, 64), white / 4, kind)
    levels[0, 0] = white
    jpeg = fitted(saved(Image.fromarray(levels), "TIFF"), 100).jpeg
    assert centre(jpeg) == pytest.approx((64, 64, 64), abs=4)


def test_a_turned_16_bit_picture_is_upright():
    exif = Image.Exif()
    exif[0x0112] = 6
    content = saved(Image.new("I;16", (1280, 640)), exif=exif)
    assert Image.open(BytesIO(check_upload("a", content).thumbnail)).size == (320, 640)
    photo = fitted(content, 100)
    assert (photo.width, photo.height) == (50, 100)


@pytest.mark.parametrize("route", ["photo-thumbnail", "api:photos-thumbnail"])
def test_a_stored_white_thumbnail_is_made_again_once(cast, log_crack, route):
    log_crack(length_mm=10.0)
    upload = check_upload("film.png", GREY_16)
    photo = add_photo(actor=cast.engineer, measurement=Measurement.objects.get(), picture=upload)
    white = Attachment("thumbnail.jpg", saved(plain("RGB", "white"), "JPEG"), "image/jpeg")
    old = white.store(actor=cast.engineer, organisation_id=cast.owner.pk)
    Photo.objects.update(thumbnail=old)
    kept = set()
    for _ in range(2):
        shown = client_for(cast.engineer).get(reverse(route, args=[photo.pk])).getvalue()
        assert centre(shown) == pytest.approx((64, 64, 64), abs=4)
        kept.add(Photo.objects.get().thumbnail_id)
    assert len(kept) == 1


@pytest.mark.parametrize("mode", ["RGB", "RGBA", "P", "I;16"])
def test_a_large_picture_is_never_copied_whole_and_shows_no_seams(mode, monkeypatch):
    colour = 0x4040 if mode == "I;16" else (64, 64, 64)
    picture, made, make = Image.new(mode, (3001, 2599), colour), [], Image.Image._new

    def noting(image, core):
        made.append(core.size[0] * core.size[1])
        return make(image, core)

    monkeypatch.setattr(Image.Image, "_new", noting)
    small = shrunk(picture, 640)
    assert (small.size, small.getextrema()) == ((640, 554), ((64, 64),) * 3)
    assert max(made) < 3001 * 2599 / 3


def test_many_grainy_photos_are_compressed_harder_but_keep_a_hairline():
    levels = np.random.default_rng(1).normal(170, 25, (750, 1000, 3)).clip(0, 255)
    levels[:, 500] = 40
    content = saved(Image.fromarray(levels.astype(np.uint8)))
    alone, one_of_sixty = (fitted(content, 100, among).jpeg for among in (1, 60))

    assert len(alone) > 200_000 > len(one_of_sixty)
    columns = np.array(Image.open(BytesIO(one_of_sixty)).convert("L")).mean(axis=0)
    assert (len(columns), columns.argmin()) == (1000, 500)
    assert columns.min() < 60
