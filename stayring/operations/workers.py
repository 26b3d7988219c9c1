"""Celery's workers: one for each queue, so that long tasks never hold up assessments."""

import gc
import os
import socket
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from celery import signals

from stayring.operations.supervisor import CAN_FORK, Ready, supervise


def pulse(name: str) -> Callable[..., None]:
    """A receiver that touches a file in STAYRING_PULSE, whose age a health check can read."""
    folder = os.environ.get("STAYRING_PULSE")

    def touch(**details: Any) -> None:
        if folder:
            with suppress(OSError):
                Path(folder, name).touch()

    return touch


def serve_queue(queue: str, concurrency: int | None, ready: Ready) -> int:
    """Work until told to stop, and return the exit status."""
    from stayring.celery import app

    # With any receiver here, Celery leaves Django's logging as it is.
    signals.setup_logging.connect(lambda **details: None, weak=False)
    signals.worker_ready.connect(lambda **details: ready(), weak=False)
    # Celery sends this only while the worker's loop runs and is connected to the broker.
    signals.heartbeat_sent.connect(pulse(f"worker-{queue}"), weak=False)
    process = app.Worker(
        hostname=f"stayring-{queue}-{os.getpid()}@{socket.gethostname()}",
        queues=[queue],
        pool="prefork" if CAN_FORK else "threads",
        concurrency=concurrency,
        prefetch_multiplier=1,
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_mingle=True,
    )
    gc.freeze()  # The loaded code is no garbage, and searching it would slow every batch.
    process.start()
    return process.exitcode or 0


def serve_queues(queues: Sequence[str], concurrency: int | None, ready: Ready) -> int:
    """Run a worker for each queue. They end together, so that no queue silently goes unserved."""
    return supervise([partial(serve_queue, queue, concurrency) for queue in queues], ready)
