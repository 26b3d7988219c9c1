"""What both signing and checking need in order to call pyHanko."""

import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from asn1crypto.x509 import Certificate
from cryptography import x509

from reports.signing.certificates import as_der

T = TypeVar("T")

#: Our own entry in the PDF's catalogue, with `/Draft` and the `/Certificates` that signed it.
MARK = "/StayringSeal"

# It logs a traceback for each untrusted signer, which here is an answer and not a fault.
logging.getLogger("pyhanko").setLevel(logging.CRITICAL)


def as_asn1(certificate: x509.Certificate) -> Certificate:
    return Certificate.load(as_der(certificate))


def off_the_loop(call: Callable[[], T]) -> T:
    """pyHanko starts an event loop, which fails in a thread that already runs one."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(call).result()
