"""Small made-up photos."""

from io import BytesIO

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image


def picture(kind="JPEG", size=(40, 20), mode="RGB", **options):
    stream = BytesIO()
    Image.new(mode, size, "white").save(stream, kind, **options)
    return stream.getvalue()


def photo_file(name="crack.jpg", content=None):
    return SimpleUploadedFile(name, content or picture(), "image/jpeg")
