"""This store's key and the certificates that it trusts."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from accounts.errors import refusal
from casefile.dossier import Dossier

if TYPE_CHECKING:
    from cryptography.x509 import Certificate

MAX_UPLOAD_BYTES = 100_000_000
_SHARED_FOLDER = "certificates"


def sealed(pdf: bytes, dossiers: Sequence[Dossier], *, title: str, draft: bool) -> bytes:
    """As PDF/A-3b with its inputs attached, and signed. Raises InputError for an unfit key."""
    # pyHanko is slow to load, and most commands sign nothing.
    from reports.signing.keyring import Keyring
    from reports.signing.sealing import seal

    identity, anchor = Keyring(settings.DATA_FOLDER).identity()
    _share(anchor)
    return seal(pdf, dossiers, identity, title=title, draft=draft)


def verified_upload(upload: "UploadedFile[bytes]", *, recompute: bool) -> dict[str, Any]:
    """What `stayring verify` says of a file, given whom this store trusts."""
    from reports.signing.answer import verify
    from reports.signing.keyring import Keyring

    if (upload.size or 0) > MAX_UPLOAD_BYTES:
        problem = _("The file is larger than %d MB.") % (MAX_UPLOAD_BYTES // 1_000_000)
        raise refusal(problem, _("Check it with `stayring verify`."), column="file")
    trusted = [*Keyring(settings.DATA_FOLDER).trusted(), *_shared()]
    return verify(upload.read(), trusted, recompute=recompute)


def _share(certificate: "Certificate") -> None:
    """With a bucket, the machine that checks a report shares no disk with the one that signed."""
    from reports.signing.certificates import as_pem, fingerprint

    path = f"{_SHARED_FOLDER}/{fingerprint(certificate).replace(':', '').lower()}.pem"
    if settings.STAYRING_S3_BUCKET and not default_storage.exists(path):
        default_storage.save(path, ContentFile(as_pem(certificate)))


def _shared() -> Iterator["Certificate"]:
    from cryptography.x509 import load_pem_x509_certificate

    if settings.STAYRING_S3_BUCKET:
        for name in default_storage.listdir(_SHARED_FOLDER)[1]:
            with default_storage.open(f"{_SHARED_FOLDER}/{name}") as file:
                yield load_pem_x509_certificate(file.read())
