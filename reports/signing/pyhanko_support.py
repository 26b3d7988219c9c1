"""What both signing and checking need in order to call pyHanko."""

import logging
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from typing import Any, TypeVar

from asn1crypto.x509 import Certificate
from cryptography import x509
from pyhanko_certvalidator import ValidationContext

from reports.signing.certificates import as_der, fingerprint

T = TypeVar("T")

#: Our own entry in the PDF's catalogue, with `/Draft`, `/Stamped` and its signer's `/Certificates`.
MARK = "/StayringSeal"

# Silence pyHanko's traceback for each untrusted signer, which here is an answer and not a fault.
logging.getLogger("pyhanko").setLevel(logging.CRITICAL)


def as_asn1(certificate: x509.Certificate) -> Certificate:
    return Certificate.load(as_der(certificate))


def from_asn1(certificate: Certificate) -> x509.Certificate:
    return x509.load_der_x509_certificate(certificate.dump())


def offline_context(
    trusted: Sequence[x509.Certificate], moment: datetime | None
) -> ValidationContext:
    """A context that judges certificates at the moment of their use, as a report outlives them."""
    roots = [as_asn1(each) for each in trusted]
    return ValidationContext(trust_roots=roots, allow_fetching=False, moment=moment)


def vouched_by(status: Any, trusted: Sequence[x509.Certificate]) -> str | None:
    """The fingerprint of the trusted certificate that vouches for a signature or a stamp."""
    if not status.trusted:
        return None
    anchor = status.validation_path.trust_anchor.certificate
    return next((fingerprint(c) for c in trusted if as_asn1(c).sha256 == anchor.sha256), None)


def off_the_loop(call: Callable[[], T]) -> T:
    """Runs a call in its own thread: pyHanko starts an event loop, which fails inside another."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(call).result()
