"""A cache of results, bounded in bytes."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from cachetools import LRUCache

Value = TypeVar("Value")

# What an entry costs beside its arrays.
OVERHEAD = 4096


class Cache:
    """Values give their size as `nbytes`. Threads that want the same missing value wait for one computation."""

    def __init__(self, limit: int) -> None:
        self._values: LRUCache[Hashable, Any] = LRUCache(limit, lambda value: OVERHEAD + getattr(value, "nbytes", 0))
        self._underway: set[Hashable] = set()
        self._changed = threading.Condition()

    @property
    def nbytes(self) -> float:
        return self._values.currsize

    def peek(self, key: Hashable, default: Any) -> Any:
        with self._changed:
            return self._values.get(key, default)

    def get(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        with self._changed:
            self._changed.wait_for(lambda: key not in self._underway)
            if key in self._values:
                return self._values[key]
            self._underway.add(key)
        try:
            value = compute()
            with self._changed:
                if self._values.getsizeof(value) <= self._values.maxsize:
                    self._values[key] = value
            return value
        finally:
            with self._changed:
                self._underway.remove(key)
                self._changed.notify_all()
