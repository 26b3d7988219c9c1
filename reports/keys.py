"""This store's key and the certificates that it trusts."""

from collections.abc import Sequence

from django.conf import settings

from casefile.dossier import Dossier


def sealed(pdf: bytes, dossiers: Sequence[Dossier], *, title: str, draft: bool) -> bytes:
    """As PDF/A-3b with its inputs attached, and signed. Raises InputError for an unfit key."""
    # pyHanko is slow to load, and most commands sign nothing.
    from reports.signing.keyring import Keyring
    from reports.signing.sealing import seal

    identity, _anchor = Keyring(settings.DATA_FOLDER).identity()
    return seal(pdf, dossiers, identity, title=title, draft=draft)
