"""The Waitress server, extended to drop a body that is too large before spooling all of it."""

import socket
import sys
import time
from contextlib import suppress
from typing import Any

from django.db import Error, connections
from waitress import wasyncore
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.task import WSGITask

from stayring.middleware.upload_limits import (
    DROPPED,
    NO_FILES,
    STRANGER,
    Limit,
    limit_for,
    limits_by_route,
)
from stayring.operations.connections import IdleClosingServer, connection_limit

LINGER_SECONDS = 30


def create_server(application: Any, listener: socket.socket, **options: Any) -> Any:
    limits_by_route()
    server = IdleClosingServer(
        application,
        _sock=listener,
        bind_socket=False,
        sockinfo=(listener.family, listener.type, listener.proto, listener.getsockname()),
        connection_limit=connection_limit(),
        asyncore_use_poll=True,
        max_request_body_size=sys.maxsize,
        **options,
    )
    # A large answer would wait in a temporary file, which a full disk has no room for.
    server.adj.outbuf_overflow = sys.maxsize
    server.channel_class = _Channel
    return server


class _Parser(HTTPRequestParser):  # type: ignore[misc]
    body_rcv: Any
    limit: Limit | None = None
    dropped = False

    def received(self, data: bytes) -> int:
        consumed: int = super().received(data)
        if self.error or self.body_rcv is None:
            return consumed
        # A chunked body has no stated length, so it is stopped as it passes the limit.
        size = max(self.content_length, self.body_bytes_received)
        if size <= NO_FILES.body_bytes:
            return consumed
        self.limit = self.limit or self._limit()
        if size <= self.limit.body_bytes:
            return consumed
        self.close()
        self.body_rcv, self.expect_continue = None, False
        self.completed = self.dropped = True
        self.headers["CONNECTION"] = "close"
        return len(data)

    def _limit(self) -> Limit:
        environ = {f"HTTP_{name}": value for name, value in self.headers.items()} | {
            "REQUEST_METHOD": self.command.upper(),
            "PATH_INFO": self.path,
            "CONTENT_TYPE": self.headers.get("CONTENT_TYPE", ""),
        }
        try:
            return limit_for(environ)
        except Error:  # Without the database, nobody counts as signed in.
            return STRANGER
        finally:
            connections.close_all()


class _Task(WSGITask):  # type: ignore[misc]
    def get_environment(self) -> dict[str, Any]:
        environ: dict[str, Any] = super().get_environment()
        if self.request.dropped:
            environ[DROPPED] = self.request.limit
            self.channel.lingers = True
        return environ


class _Channel(HTTPChannel):  # type: ignore[misc]
    parser_class = _Parser
    task_class = _Task
    lingers = False

    def handle_close(self) -> None:
        if self.lingers and self.socket:
            self.lingers = False
            with suppress(OSError):
                self.socket.shutdown(socket.SHUT_WR)
                _Linger(self.socket.dup(), self._map)
        super().handle_close()


class _Linger(wasyncore.dispatcher):  # type: ignore[misc]
    """Discards the rest of a dropped body. Closing at once would lose the client our answer."""

    def __init__(self, connection: socket.socket, channels: dict[int, Any]) -> None:
        self.until = time.monotonic() + LINGER_SECONDS
        super().__init__(connection, channels)
        self.connected = True

    def writable(self) -> bool:
        return time.monotonic() > self.until

    def handle_read(self) -> None:
        self.recv(2**20)

    def handle_write(self) -> None:
        self.close()

    def handle_close(self) -> None:
        self.close()
