"""This store's key and the certificates that it trusts."""

from collections.abc import Sequence
from typing import Any

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from accounts.errors import refusal
from casefile.dossier import Dossier

MAX_UPLOAD_BYTES = 100_000_000


def sealed(pdf: bytes, dossiers: Sequence[Dossier], *, title: str, draft: bool) -> bytes:
    """As PDF/A-3b with its inputs attached, and signed. Raises InputError for an unfit key."""
    # pyHanko is slow to load, and most commands sign nothing.
    from reports.signing.keyring import Keyring
    from reports.signing.sealing import seal

    identity, _anchor = Keyring(settings.DATA_FOLDER).identity()
    return seal(pdf, dossiers, identity, title=title, draft=draft)


def verified_upload(upload: "UploadedFile[bytes]", *, recompute: bool) -> dict[str, Any]:
    """What `stayring verify` says of a file, given whom this store trusts."""
    from reports.signing.answer import verify
    from reports.signing.keyring import Keyring

    if (upload.size or 0) > MAX_UPLOAD_BYTES:
        problem = _("The file is larger than %d MB.") % (MAX_UPLOAD_BYTES // 1_000_000)
        raise refusal(problem, _("Check it with `stayring verify`."), column="file")
    return verify(upload.read(), Keyring(settings.DATA_FOLDER).trusted(), recompute=recompute)
