"""Keeps files in Django's storage, named by their content."""

import hashlib
from pathlib import PureWindowsPath

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from accounts.models import Actor, StoredFile
from accounts.models.people import signature


def store_file(
    *, actor: Actor, organisation_id: int, name: str, content: bytes, content_type: str
) -> StoredFile:
    sha256 = hashlib.sha256(content).hexdigest()
    path = f"{sha256[:2]}/{sha256}"
    # A crash can leave a short file under the right name; the storage then picks another name.
    if not default_storage.exists(path) or default_storage.size(path) != len(content):
        path = default_storage.save(path, ContentFile(content))
    printable = "".join(letter for letter in PureWindowsPath(name).name if letter.isprintable())
    return StoredFile.objects.create(
        organisation_id=organisation_id,
        name=printable[-255:],
        content_type=content_type,
        size=len(content),
        sha256=sha256,
        content=path,
        **signature(actor),
    )
