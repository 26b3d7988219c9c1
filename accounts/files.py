"""Keeps files in Django's storage, under the hash of their content."""

import hashlib
from pathlib import PureWindowsPath
from typing import IO, Any

from django.core.files.base import ContentFile, File
from django.core.files.storage import default_storage

from accounts.models import Actor, StoredFile
from accounts.models.people import signature

_PIECE_BYTES = 1 << 20


def store_file(
    *, actor: Actor, organisation_id: int, name: str, content: bytes, content_type: str
) -> StoredFile:
    sha256 = hashlib.sha256(content).hexdigest()
    return StoredFile.objects.create(
        organisation_id=organisation_id,
        content_type=content_type,
        **_kept(ContentFile(content), sha256, len(content), name),
        **signature(actor),
    )


def store_stream(*, actor: Actor, organisation_id: int, name: str, stream: IO[bytes]) -> StoredFile:
    """Keep a file that is too large for memory. The caller saves the row, inside its write."""
    stream.seek(0)
    digest = hashlib.sha256()
    while piece := stream.read(_PIECE_BYTES):
        digest.update(piece)
    file = _kept(File(stream), digest.hexdigest(), stream.tell(), name)
    return StoredFile(
        organisation_id=organisation_id,
        content_type="application/octet-stream",
        **file,
        **signature(actor),
    )


def plain_name(name: str) -> str:
    """The file's name without its folders, cut short enough to store."""
    return "".join(filter(str.isprintable, PureWindowsPath(name).name))[-255:]


def _kept(content: "File[Any]", sha256: str, size: int, name: str) -> dict[str, Any]:
    path = f"{sha256[:2]}/{sha256}"
    # A crash can leave a short file under the right name; the storage then picks another name.
    if not default_storage.exists(path) or default_storage.size(path) != size:
        path = default_storage.save(path, content)
    return {"name": plain_name(name), "size": size, "sha256": sha256, "content": path}
