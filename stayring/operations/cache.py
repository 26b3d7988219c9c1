"""A cache in Redis that a request can outlive."""

import logging
from collections.abc import Callable
from typing import Any

from django.core.cache.backends.locmem import LocMemCache
from django.core.cache.backends.redis import RedisCache
from redis import RedisError

logger = logging.getLogger(__name__)


def _or_locally(method: str) -> Callable[..., Any]:
    def call(self: "SharedCache", *args: Any, **kwargs: Any) -> Any:
        try:
            return getattr(RedisCache, method)(self, *args, **kwargs)
        except RedisError as error:
            if self.local.add("warned", True, 60):
                logger.warning("Redis does not answer, so this process caches alone: %s", error)
            return getattr(self.local, method)(*args, **kwargs)

    return call


class SharedCache(RedisCache):
    """While Redis is away, each process counts for itself: limits still hold, and pages work."""

    local = LocMemCache("while-redis-is-away", {})

    add = _or_locally("add")
    delete = _or_locally("delete")
    delete_many = _or_locally("delete_many")
    get = _or_locally("get")
    get_many = _or_locally("get_many")
    has_key = _or_locally("has_key")
    incr = _or_locally("incr")
    set = _or_locally("set")
    set_many = _or_locally("set_many")
    touch = _or_locally("touch")
