"""Makes one signed POST. It uses `http.client`, which follows no redirect and knows no proxy."""

import base64
import hmac
import secrets
import socket
import ssl
import threading
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime
from http.client import HTTPConnection, HTTPSConnection
from typing import NamedTuple

from integrations.webhooks.addresses import Target

SECRET_PREFIX = "whsec_"
CONNECT_SECONDS = 3.0
#: This limits the whole exchange, however slowly the receiver sends its bytes.
ANSWER_SECONDS = 10.0
ADDRESSES_TRIED = 3
LONGEST_RETRY_AFTER = timedelta(hours=24)


class Answer(NamedTuple):
    status: int
    #: How long the receiver asks to be left alone. Zero if it does not say.
    retry_after: timedelta


def new_secret() -> str:
    return SECRET_PREFIX + base64.b64encode(secrets.token_bytes(32)).decode()


def signed_headers(secret: str, message_id: str, timestamp: int, body: bytes) -> dict[str, str]:
    """Return the headers that the Standard Webhooks specification asks for."""
    key = base64.b64decode(secret.removeprefix(SECRET_PREFIX))
    digest = hmac.digest(key, f"{message_id}.{timestamp}.".encode() + body, "sha256")
    return {
        "webhook-id": message_id,
        "webhook-timestamp": str(timestamp),
        "webhook-signature": f"v1,{base64.b64encode(digest).decode()}",
    }


def post(target: Target, headers: Mapping[str, str], body: bytes) -> Answer:
    """Post the body, and return the status. The answer's own body is never read."""
    with _connect(target) as plain, _deadline(plain), closing(_over(plain, target)) as connection:
        ours = {"Content-Type": "application/json", "User-Agent": "Stayring"}
        connection.request("POST", target.path, body, {**ours, **headers})
        with connection.getresponse() as answer:
            return Answer(answer.status, _retry_after(answer.getheader("Retry-After", "").strip()))


def _retry_after(header: str) -> timedelta:
    """Read Retry-After, which is seconds or an HTTP date (RFC 9110, 10.2.3). Ignore all else."""
    try:
        if header.isdecimal():
            seconds = float(header)
        else:
            moment = parsedate_to_datetime(header)
            seconds = (
                moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)
            ).total_seconds()
    except (ValueError, OverflowError):
        return timedelta()
    return timedelta(seconds=min(max(seconds, 0), LONGEST_RETRY_AFTER.total_seconds()))


def _connect(target: Target) -> socket.socket:
    *others, last = target.addresses[:ADDRESSES_TRIED]
    for address in others:
        with suppress(OSError):
            return socket.create_connection((str(address), target.port), CONNECT_SECONDS)
    return socket.create_connection((str(last), target.port), CONNECT_SECONDS)


def _over(plain: socket.socket, target: Target) -> HTTPConnection:
    """Given a socket, a connection uses its host only for the Host header."""
    plain.settimeout(ANSWER_SECONDS)
    if not target.secure:
        connection = HTTPConnection(target.host, target.port)
        connection.sock = plain
        return connection
    context = ssl.create_default_context()
    connection = HTTPSConnection(target.host, target.port, context=context)
    connection.sock = context.wrap_socket(plain, server_hostname=target.host.rstrip("."))
    return connection


@contextmanager
def _deadline(plain: socket.socket) -> Iterator[None]:
    # The socket is copied, because TLS takes the original over.
    with plain.dup() as handle:

        def hang_up() -> None:
            with suppress(OSError):
                handle.shutdown(socket.SHUT_RDWR)

        timer = threading.Timer(ANSWER_SECONDS, hang_up)
        timer.daemon = True
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
