"""A store's `keys/` folder: what it signs with, and whom it trusts."""

import os
import secrets
import tempfile
from datetime import UTC, datetime
from pathlib import Path

from cryptography import x509
from filelock import FileLock

from reports.signing.certificates import as_pem, fingerprint, read_certificates
from reports.signing.identity import Identity, new_identity, read_pem, read_pkcs12

_CERTIFICATE_SUFFIXES = {".pem", ".crt", ".cer", ".der", ".p7b", ".p7c"}


class Keyring:
    def __init__(self, data_folder: Path) -> None:
        self._folder = data_folder / "keys"
        self._trusted = self._folder / "trusted"
        self._local_key = self._folder / "signing.pem"

    def identity(self) -> tuple[Identity, x509.Certificate]:
        """The identity that signs, even if expired, and the certificate that a reader must trust.

        That certificate joins the trusted ones, so reports stay trusted after a change of key.
        """
        if identity := _owners_identity():
            # Trust the certificate itself, because a public CA vouches for strangers too.
            anchor = identity.certificate
        else:
            identity = self._local_identity()
            anchor = identity.chain[-1]
        self._trust(anchor)
        return identity, anchor

    def existing_identity(self) -> Identity | None:
        """The identity that signs, without creating one.

        None until the store's key is first used.
        """
        return _owners_identity() or (
            read_pem(self._local_key) if self._local_key.exists() else None
        )

    def trusted(self) -> list[x509.Certificate]:
        """The trusted signers' certificates. It reads no private key, and creates nothing."""
        return _certificates_in(self._trusted)

    def timestamp_authorities(self) -> list[x509.Certificate]:
        """The trusted time-stamp authorities.

        They are kept apart, or every customer of an authority's CA would be a trusted signer.
        """
        return _certificates_in(self._trusted / "timestamps")

    def _local_identity(self) -> Identity:
        path = self._local_key
        if not path.exists():
            self._make_folders()
            with FileLock(self._folder / ".lock", mode=0o600):
                if not path.exists():
                    name = f"Stayring store {secrets.token_hex(4)}"
                    _write_whole(path, new_identity(name, datetime.now(UTC)).as_pem())
        return read_pem(path)

    def _trust(self, certificate: x509.Certificate) -> None:
        short = fingerprint(certificate).replace(":", "")[:16].lower()
        path = self._trusted / f"own-{short}.pem"
        if not path.exists():
            self._make_folders()
            _write_whole(path, as_pem(certificate))

    def _make_folders(self) -> None:
        for folder in (self._folder.parent, self._folder, self._trusted):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)


def _owners_identity() -> Identity | None:
    if not (path := os.environ.get("STAYRING_SIGNING_KEY")):
        return None
    return read_pkcs12(Path(path).expanduser(), os.environ.get("STAYRING_SIGNING_PASSWORD", ""))


def _certificates_in(folder: Path) -> list[x509.Certificate]:
    paths = sorted(folder.glob("[!.]*"))
    return read_certificates(p for p in paths if p.suffix.lower() in _CERTIFICATE_SUFFIXES)


def _write_whole(path: Path, content: bytes) -> None:
    """Writes a file atomically, with mode 600 from the first byte."""
    handle, name = tempfile.mkstemp(dir=path.parent, prefix=".")
    draft = Path(name)
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(handle)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
