"""Celery's workers: one for each queue, so that long tasks never hold up assessments."""

import gc
import multiprocessing
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any

from celery import signals

_CAN_FORK = hasattr(os, "fork")


def pulse(name: str) -> Callable[..., None]:
    """A receiver that touches a file in STAYRING_PULSE, whose age a health check can read."""
    folder = os.environ.get("STAYRING_PULSE")

    def touch(**details: Any) -> None:
        if folder:
            with suppress(OSError):
                Path(folder, name).touch()

    return touch


def serve_queue(queue: str, concurrency: int | None, ready: Callable[[], None]) -> int:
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
        pool="prefork" if _CAN_FORK else "threads",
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


def serve_queues(queues: Sequence[str], concurrency: int | None, ready: Callable[[], None]) -> int:
    """Run a worker for each queue. They end together, so that no queue silently goes unserved."""
    context: Any = multiprocessing.get_context("fork" if _CAN_FORK else "spawn")
    readiness = [context.Event() for _queue in queues]
    children = [
        context.Process(target=_child, args=[queue, concurrency, event, os.getpid()])
        for queue, event in zip(queues, readiness, strict=True)
    ]
    for child in children:
        child.start()
    sentinels = [child.sentinel for child in children]
    status, announced = 1, False
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        # A killed worker's pool may keep its sentinel open, so ask as well as wait.
        while all(child.is_alive() for child in children):
            if not announced and (announced := all(each.is_set() for each in readiness)):
                ready()
            wait(sentinels, 1 if announced else 0.05)
    except KeyboardInterrupt:
        status = 0
    finally:
        for child in children:
            child.terminate()
        for child in children:
            child.join()
    return status


def _child(queue: str, concurrency: int | None, ready: Any, parent: int) -> None:
    if not _CAN_FORK:
        from stayring.store import open_store

        open_store()
    threading.Thread(target=_end_with, args=[parent], daemon=True).start()
    sys.exit(serve_queue(queue, concurrency, ready.set))


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(1)
    os.kill(os.getpid(), signal.SIGTERM)
