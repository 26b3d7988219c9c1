"""Shares a command's batches among processes, as workers would if there were a broker."""

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar

import django
from django.db import connection

#: Fewer batches than this would be done before the processes had even started.
FEWEST_BATCHES = 8
#: More processes would only wait for SQLite's write lock.
PROCESSES = 2
#: The garbage collector waits for this many new objects. Sooner, it would search the same rows
#: again and again.
_OBJECTS_BETWEEN_COLLECTIONS = 200_000

_allowed = ContextVar("allowed", default=False)


@contextmanager
def on_two_cores() -> Iterator[None]:
    """Let a command use more processes. The service leaves its cores to its own workers."""
    token, thresholds = _allowed.set(True), gc.get_threshold()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        _allowed.reset(token)
        gc.set_threshold(*thresholds)


def each_done(work: Callable[[list[int]], None], batches: Sequence[list[int]]) -> Iterator[None]:
    """Do the batches, and yield after each. Doing one twice must do no harm."""
    done = 0
    if _is_worth_sharing(len(batches)):
        pool = ProcessPoolExecutor(PROCESSES, multiprocessing.get_context("spawn"), _start)
        try:
            # A batch that fails is done again below, where a lasting fault shows its cause.
            with suppress(Exception):
                for _nothing in pool.map(work, batches):
                    done += 1
                    yield
        finally:
            pool.shutdown(cancel_futures=True)
    for batch in batches[done:]:
        work(batch)
        yield


def _is_worth_sharing(batches: int) -> bool:
    # Another process would not see what an open transaction has written.
    may = _allowed.get() and not connection.in_atomic_block
    return may and batches >= FEWEST_BATCHES and (os.cpu_count() or 1) >= PROCESSES


def _start() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent process handles Ctrl-C.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    django.setup()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
