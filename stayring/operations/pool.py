"""The embedded worker's threads."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

from celery.concurrency.base import apply_target
from celery.concurrency.thread import ApplyResult, TaskPool  # type: ignore[attr-defined]
from django.conf import settings


class PoolForEachQueue(TaskPool):
    """Long tasks get threads of their own. The worker's prefetch must have no limit."""

    executor: ThreadPoolExecutor

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._long = ThreadPoolExecutor(self.limit, thread_name_prefix="long")

    def on_apply(
        self,
        target: Any,
        args: Any = None,
        kwargs: Any = None,
        callback: Any = None,
        accept_callback: Any = None,
        **options: Any,
    ) -> Any:
        task_name = args[0]
        executor = self._long if task_name in settings.CELERY_TASK_ROUTES else self.executor
        return ApplyResult(
            executor.submit(apply_target, target, args, kwargs, callback, accept_callback)
        )

    def on_stop(self) -> None:
        self._long.shutdown(wait=False, cancel_futures=True)
        super().on_stop()
        self._long.shutdown()
