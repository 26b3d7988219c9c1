"""Takes in photos and attachments. The content decides what a file is; its name never does."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import BytesIO
from pathlib import PureWindowsPath
from typing import Any

from django.core.files import File
from django.utils.translation import gettext as _
from PIL import Image, UnidentifiedImageError

from accounts.files import store_file
from accounts.models import Actor, StoredFile
from core.errors import refusal
from presentation.thumbnails import small_jpeg
from tabular.faults import InputError

MAX_UPLOAD_BYTES = 25_000_000
#: A small file can unpack to gigabytes. This admits a 64-megapixel camera.
MAX_PIXELS = 65_000_000
THUMBNAIL_PIXELS = 640

#: The first ending is the one that a wrongly named file gets.
_ENDINGS = {
    "image/jpeg": (".jpg", ".jpeg"),
    "image/png": (".png",),
    "image/webp": (".webp",),
    "application/pdf": (".pdf",),
}
#: Many cameras write MPO: a JPEG with a preview behind it.
_TYPES = {"JPEG": "image/jpeg", "MPO": "image/jpeg", "PNG": "image/png", "WEBP": "image/webp"}


@dataclass(frozen=True, slots=True)
class Attachment:
    """A file that has passed its checks."""

    name: str
    content: bytes
    content_type: str
    #: A JPEG; empty for a PDF.
    thumbnail: bytes = b""

    def store(self, *, actor: Actor, organisation_id: int) -> StoredFile:
        return store_file(
            actor=actor,
            organisation_id=organisation_id,
            name=self.name,
            content=self.content,
            content_type=self.content_type,
        )

    def as_thumbnail(self) -> "Attachment":
        return Attachment(
            f"{PureWindowsPath(self.name).stem}-small.jpg", self.thumbnail, "image/jpeg"
        )


def store_upload(
    *, actor: Actor, organisation_id: int, name: str, content: bytes, images_only: bool = False
) -> StoredFile:
    upload = check_upload(name, content, images_only=images_only)
    return upload.store(actor=actor, organisation_id=organisation_id)


def check_upload(name: str, content: bytes, *, images_only: bool = False) -> Attachment:
    """Decodes a picture in full, which is slow: where you can, call it before a write begins."""
    check_size(name, len(content))
    if not images_only and content.startswith(b"%PDF-"):
        if b"%%EOF" not in content[-2048:]:
            raise _damaged(name)
        return Attachment(_named_as(name, "application/pdf"), content, "application/pdf")
    with _picture(name, content, images_only) as picture:
        content_type = _TYPES[str(picture.format)]
        thumbnail = small_jpeg(picture, THUMBNAIL_PIXELS)
        return Attachment(_named_as(name, content_type), content, content_type, thumbnail)


def read_attachment(file: "File[Any]", *, images_only: bool = False) -> Attachment:
    """Check a file from a request. One that is too large is refused before it is read."""
    check_size(str(file.name), file.size)
    return check_upload(str(file.name), file.read(), images_only=images_only)


def check_size(name: str, size: int) -> None:
    if size > MAX_UPLOAD_BYTES:
        raise _refused(_("%s is larger than 25 MB.") % name, _("Choose a smaller file."))


@contextmanager
def _picture(name: str, content: bytes, images_only: bool) -> Iterator[Image.Image]:
    too_large = _refused(_("%s has more than 65 megapixels.") % name, _("Make it smaller."))
    try:
        with Image.open(BytesIO(content), formats=("JPEG", "PNG", "WEBP")) as picture:
            if picture.width * picture.height > MAX_PIXELS:
                raise too_large
            yield picture
    except InputError:
        raise
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise too_large from None
    except UnidentifiedImageError:
        if images_only:
            problem = _("%s is not a JPEG, PNG or WebP picture.")
        else:
            problem = _("%s is neither a PDF nor a JPEG, PNG or WebP picture.")
        raise _refused(problem % name, _("Save it as one of those.")) from None
    except Exception as error:
        # Pillow's decoders raise whatever a broken file leads them to.
        raise _damaged(name) from error


def _named_as(name: str, content_type: str) -> str:
    """A download must not be opened as something else because of its ending."""
    endings = _ENDINGS[content_type]
    name = PureWindowsPath(name).name or "file"
    return name if name.lower().endswith(endings) else name + endings[0]


def _damaged(name: str) -> InputError:
    return _refused(_("%s is damaged or cut short.") % name, _("Save it again, or choose another."))


def _refused(problem: str, remedy: str) -> InputError:
    return refusal(problem, remedy, column="file")
