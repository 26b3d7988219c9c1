"""The outermost middleware: it finds the real client behind a proxy, and logs each request."""

import logging
import re
import time
import uuid
from collections.abc import Callable
from ipaddress import IPv4Address, IPv6Address, ip_address

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from stayring.operations.logs import request_id

View = Callable[[HttpRequest], HttpResponse]

logger = logging.getLogger("stayring.service")

_REQUEST_ID = re.compile(r"[A-Za-z0-9_-]{8,64}")


def behind_proxy(get_response: View) -> View:
    """Takes a trusted proxy's word, and removes its headers so that nothing else believes them."""

    def middleware(request: HttpRequest) -> HttpResponse:
        meta = request.META
        hops = meta.pop("HTTP_X_FORWARDED_FOR", "").split(",")
        scheme = meta.pop("HTTP_X_FORWARDED_PROTO", "").rpartition(",")[2].strip().lower()
        peer = _address(meta.get("REMOTE_ADDR", ""))
        if peer and _is_proxy(peer):
            meta["REMOTE_ADDR"] = str(_client(peer, hops))
            if scheme in ("http", "https"):
                meta["wsgi.url_scheme"] = scheme
        else:
            meta.pop("HTTP_X_REQUEST_ID", None)
        return get_response(request)

    return middleware


def log_requests(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        given = request.META.get("HTTP_X_REQUEST_ID", "")
        ours = given if _REQUEST_ID.fullmatch(given) else uuid.uuid4().hex
        vars(request)["request_id"] = ours
        token, began = request_id.set(ours), time.perf_counter()
        try:
            response = get_response(request)
            response["X-Request-ID"] = ours
            if request.path != "/healthz":
                _log(request, response, time.perf_counter() - began)
            return response
        finally:
            request_id.reset(token)

    return middleware


def _log(request: HttpRequest, response: HttpResponse, seconds: float) -> None:
    fields = {
        "method": request.method,
        "path": request.path,
        "status": response.status_code,
        "duration_ms": round(1000 * seconds, 1),
        "client": request.META.get("REMOTE_ADDR"),
    }
    message = "%s %r %d"
    logger.info(
        message, request.method, request.path, response.status_code, extra={"fields": fields}
    )


def _client(peer: IPv4Address | IPv6Address, hops: list[str]) -> IPv4Address | IPv6Address:
    """Return the nearest hop that is not a trusted proxy. The client could forge earlier ones."""
    for hop in map(_address, reversed(hops)):
        if hop is None:
            break
        peer = hop
        if not _is_proxy(hop):
            break
    return peer


def _address(text: str) -> IPv4Address | IPv6Address | None:
    text = text.strip()
    # Some proxies add the port.
    if with_port := re.fullmatch(r"\[(.+)\](?::\d+)?|([\d.]+):\d+", text):
        text = with_port[1] or with_port[2]
    try:
        address = ip_address(text.partition("%")[0])
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address


def _is_proxy(address: IPv4Address | IPv6Address) -> bool:
    return any(address in network for network in settings.STAYRING_PROXIES)
