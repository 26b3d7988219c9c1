"""A running task's progress and sign of life, in a file.

Not in the database: SQLite takes no other write while an import's transaction is open.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from pathlib import Path

from django.conf import settings

#: A task that has been silent for this long is taken to be dead.
SILENCE = timedelta(minutes=2)
_BEAT_SECONDS = 10


def _path(upload_id: int) -> Path:
    return Path(settings.MEDIA_ROOT, "uploads", f"{upload_id}.progress")


def per_cent(upload_id: int) -> int | None:
    """None until there is something to count."""
    try:
        return int(_path(upload_id).read_text(encoding="ascii"))
    except (OSError, ValueError):
        return None


def is_alive(upload_id: int) -> bool:
    try:
        return time.time() - _path(upload_id).stat().st_mtime < SILENCE.total_seconds()
    except OSError:
        return False


def forget(upload_id: int) -> None:
    """Remove the sign of life of a task that is known to be dead."""
    _path(upload_id).unlink(missing_ok=True)


@contextmanager
def reporting(upload_id: int) -> Iterator[Callable[[int, int], None]]:
    """Shows life until the block ends. Yields what to tell the steps done and in all."""
    path, stopping = _path(upload_id), threading.Event()
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(b"")

    def beat() -> None:
        while not stopping.wait(_BEAT_SECONDS):
            with suppress(OSError):
                path.touch()

    def report(done: int, steps: int) -> None:
        with suppress(OSError):
            path.write_text(str(100 * done // max(steps, 1)), encoding="ascii")

    heart = threading.Thread(target=beat, name="upload-heartbeat", daemon=True)
    heart.start()
    try:
        yield report
    finally:
        stopping.set()
        heart.join()
        with suppress(OSError):
            path.unlink()
