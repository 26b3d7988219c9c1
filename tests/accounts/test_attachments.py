import random
from io import BytesIO

import pytest
from PIL import Image

from accounts.attachments import MAX_UPLOAD_BYTES, check_upload
from tabular.faults import InputError
from tests.pictures import picture

PDF = b"%PDF-1.7\n%%EOF\n"


@pytest.mark.parametrize(
    ("content", "content_type", "name"),
    [
        (picture("JPEG"), "image/jpeg", "a.html.jpg"),
        (picture("PNG", mode="P"), "image/png", "a.html.png"),
        (picture("WEBP", mode="RGBA"), "image/webp", "a.html.webp"),
        (PDF, "application/pdf", "a.html.pdf"),
    ],
    ids=["jpeg", "png", "webp", "pdf"],
)
def test_the_content_decides_the_type_and_the_ending(content, content_type, name):
    upload = check_upload("C:\\photos\\a.html", content)
    assert (upload.content_type, upload.name, upload.content) == (content_type, name, content)


@pytest.mark.parametrize(
    ("make", "problem"),
    [
        (lambda: b'<svg xmlns="http://www.w3.org/2000/svg"/>', "is not a JPEG"),
        (lambda: b"<html></html>", "is not a JPEG"),
        (lambda: b"", "is not a JPEG"),
        (lambda: PDF, "is not a JPEG"),
        (lambda: picture("GIF"), "is not a JPEG"),
        (lambda: picture(size=(900, 900))[:2000], "cut short"),
        (lambda: picture("PNG", (8100, 8100), "1"), "megapixels"),
        (lambda: picture().ljust(MAX_UPLOAD_BYTES + 1), "25 MB"),
    ],
)
def test_a_photo_is_refused_with_its_cause(make, problem):
    with pytest.raises(InputError) as caught:
        check_upload("crack.jpg", make(), images_only=True)
    assert problem in caught.value.faults[0].problem


def test_a_thumbnail_is_small_upright_and_without_metadata():
    exif = Image.Exif()
    exif[0x0112] = 6  # The camera was turned a quarter.
    thumbnail = Image.open(
        BytesIO(check_upload("a.jpg", picture(size=(1280, 640), exif=exif)).thumbnail)
    )
    assert thumbnail.size == (320, 640)
    assert not thumbnail.getexif()


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP"])
def test_a_spoilt_picture_is_shown_or_refused_but_never_crashes(kind):
    chance, refused = random.Random(3), 0
    for _ in range(60):
        content = bytearray(picture(kind))
        content[chance.randrange(len(content))] = chance.randrange(256)
        try:
            assert check_upload("a", bytes(content)).thumbnail
        except InputError:
            refused += 1
    assert refused
