"""How many connections the web server keeps open, and which one gives way to a new one."""

import select
import sys
import time

from waitress.server import TcpWSGIServer

MOST_CONNECTIONS = 1000
#: Without poll() there is select(), which takes 512 sockets on Windows and 1,024 files elsewhere.
MOST_WITHOUT_POLL = 250
#: A connection needs its socket, and a temporary file each for a large request and response.
_FILES_PER_CONNECTION = 3
#: This many are kept for the database, the broker, the stored files and the tasks.
_OTHER_FILES = 128
_FEWEST_CONNECTIONS = 20
#: A connection that was opened just now has not had time to send its request.
_IDLE_SECONDS = 1


def connection_limit() -> int:
    """Return as many connections as the system allows, after raising its limit on open files."""
    most = MOST_CONNECTIONS if hasattr(select, "poll") else MOST_WITHOUT_POLL
    files = _allow_open_files(_OTHER_FILES + most * _FILES_PER_CONNECTION)
    return max((files - _OTHER_FILES) // _FILES_PER_CONNECTION, _FEWEST_CONNECTIONS)


def _allow_open_files(wanted: int) -> int:
    if sys.platform == "win32":
        return wanted
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    allowed = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
    if soft != resource.RLIM_INFINITY and soft < allowed:
        resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, hard))
    return allowed


class IdleClosingServer(TcpWSGIServer):  # type: ignore[misc]
    """At its limit, waitress stops accepting, however many of its connections are only idle."""

    def readable(self) -> bool:
        # Room is made one short of the limit, so that the server goes on accepting.
        if len(self._map) >= self.adj.connection_limit - 1:
            self._close_longest_idle()
        return bool(super().readable())

    def _close_longest_idle(self) -> None:
        idle = [
            channel
            for channel in self.active_channels.values()
            if not (channel.requests or channel.writable())
            # A request whose headers have come is an upload under way.
            and not (channel.request and channel.request.headers_finished)
        ]
        longest = min(idle, key=lambda channel: channel.last_activity, default=None)
        if longest and longest.last_activity < time.time() - _IDLE_SECONDS:
            longest.will_close = True
