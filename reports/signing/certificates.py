"""Certificates as people see them, and as they are kept in files."""

from collections.abc import Iterable
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.serialization import Encoding

from casefile.translation import gettext as _
from tabular.faults import Fault, InputError


def fingerprint(certificate: x509.Certificate) -> str:
    """SHA-256, as `openssl x509 -fingerprint -sha256` writes it."""
    return certificate.fingerprint(hashes.SHA256()).hex(":").upper()


def name_of(certificate: x509.Certificate) -> str:
    subject = certificate.subject
    parts = [
        str(attribute.value)
        for kind in (x509.NameOID.COMMON_NAME, x509.NameOID.ORGANIZATION_NAME)
        for attribute in subject.get_attributes_for_oid(kind)
    ]
    return ", ".join(dict.fromkeys(parts)) or subject.rfc4514_string()


def as_pem(certificate: x509.Certificate) -> bytes:
    return certificate.public_bytes(Encoding.PEM)


def as_der(certificate: x509.Certificate) -> bytes:
    return certificate.public_bytes(Encoding.DER)


def read_certificates(paths: Iterable[Path]) -> list[x509.Certificate]:
    """Every certificate in some PEM or DER files."""
    return [certificate for path in paths for certificate in _read(path)]


def _read(path: Path) -> list[x509.Certificate]:
    try:
        content = path.read_bytes()
        if b"-----BEGIN" in content:
            return x509.load_pem_x509_certificates(content)
        return [x509.load_der_x509_certificate(content)]
    except OSError as error:
        problem = _("This certificate cannot be read: %s.") % error.strerror
    except (ValueError, x509.InvalidVersion):
        problem = _("This is not a certificate.")
    remedy = _("Give a PEM or DER file, such as `stayring certificate` prints.")
    raise InputError([Fault(problem=problem, remedy=remedy, file=str(path))])
