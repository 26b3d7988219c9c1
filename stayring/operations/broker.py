"""The broker's address, and whether it answers. The settings import this, so it loads little."""

import time
from concurrent.futures import Future, ThreadPoolExecutor
from functools import lru_cache
from urllib.parse import parse_qsl, urlencode, urlsplit

from django.core.exceptions import ImproperlyConfigured

#: How long a health check's answer is used again, and how long it is waited for.
_REUSE_SECONDS, _WAIT_SECONDS = 5, 0.5

_prober = ThreadPoolExecutor(1, thread_name_prefix="broker-probe")


def with_verification(url: str) -> str:
    """Spell out what a `rediss://` URL verifies, in options that every client reads alike.

    Kombu verifies nothing if the URL is silent or misspelt, and redis-py refuses `CERT_REQUIRED`.
    """
    if not url.lower().startswith("rediss://"):
        return url
    parts = urlsplit(url)
    query = dict(parse_qsl(parts.query))
    for name, choices in (
        ("ssl_cert_reqs", ("required", "optional", "none")),
        ("ssl_check_hostname", ("true", "false")),
    ):
        query[name] = query.get(name, choices[0]).lower().removeprefix("cert_")
        if query[name] not in choices:
            raise ImproperlyConfigured(f"In REDIS_URL, {name} must be {' or '.join(choices)}.")
    return parts._replace(query=urlencode(query)).geturl()


def broker_error() -> str | None:
    """Return why tasks cannot be queued, or None. It connects as Celery does, and then writes."""
    from stayring.celery import app
    from stayring.operations.logs import masked

    try:
        with app.connection_for_write() as connection:
            # A replica, or a server whose memory is full, answers a ping but takes no task.
            connection.channel().client.set("stayring:probe", "", ex=1)  # type: ignore[attr-defined]
    except Exception as error:  # A missing package or a malformed URL stops tasks just as well.
        return masked(str(error))
    return None


def broker_answers() -> bool:
    """Tell a health check whether the broker answers, quickly even if it or its DNS hangs."""
    try:
        return _probe(time.monotonic() // _REUSE_SECONDS).result(_WAIT_SECONDS) is None
    except TimeoutError:
        return False


@lru_cache(maxsize=1)
def _probe(period: float) -> Future[str | None]:
    return _prober.submit(broker_error)
