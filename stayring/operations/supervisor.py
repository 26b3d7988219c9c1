"""Runs child processes that end together, so that a service is never left half alive."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Sequence
from multiprocessing.connection import wait
from typing import Any

from django.db import connections

logger = logging.getLogger(__name__)

CAN_FORK = hasattr(os, "fork")

Ready = Callable[[], None]
#: A child's work calls its argument once it is ready, stops on SIGTERM, and returns an exit status.
Work = Callable[[Ready], int]


def supervise(works: Sequence[Work], ready: Ready) -> int:
    """Run each work in a child, and call `ready` once they all are.

    Return 0 after Ctrl-C or SIGTERM. If a child ends, stop the others and return 1, so that the
    service manager starts them all again.
    """
    # Two processes that used one connection would read each other's answers.
    connections.close_all()
    context: Any = multiprocessing.get_context("fork" if CAN_FORK else "spawn")
    readiness = [context.Event() for _work in works]
    children = []
    announced = False
    try:
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        for work, event in zip(works, readiness, strict=True):
            child = context.Process(target=_child, args=[work, event, os.getpid()])
            child.start()
            children.append(child)
        # A killed worker's pool may keep its sentinel open, so ask as well as wait.
        while not (ended := [child for child in children if not child.is_alive()]):
            if not announced and (announced := all(each.is_set() for each in readiness)):
                ready()
            wait([child.sentinel for child in children], 1 if announced else 0.05)
        logger.error(
            "Process %d ended with status %d, so all stop", ended[0].pid, ended[0].exitcode
        )
        return 1
    except KeyboardInterrupt:
        return 0
    finally:
        for child in children:
            child.terminate()
        for child in children:
            child.join()


def _child(work: Work, ready: Any, parent: int) -> None:
    # Until the work sets a handler of its own, it has nothing to finish.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if not CAN_FORK:
        from stayring.store import open_store

        open_store()
    threading.Thread(target=_end_with, args=[parent], daemon=True).start()
    sys.exit(work(ready.set))


def _end_with(parent: int) -> None:
    """Stop this process once its parent has gone, as a parent that is killed cannot say so."""
    while os.getppid() == parent:
        time.sleep(0.2)
    os.kill(os.getpid(), signal.SIGTERM)
