"""Stages: functions of frozen values, remembered under those very values in a cache that is bounded in bytes."""

import threading
from collections.abc import Callable, Hashable, Iterable
from dataclasses import is_dataclass
from functools import partial, update_wrapper
from typing import Any, Generic, TypeVar, TypeVarTuple

from cachetools import LRUCache, cached

from core.data.tables import Table
from core.densities import Density

Keys = TypeVarTuple("Keys")
Value = TypeVar("Value")

# As much as a laptop can spare for results that could be computed again.
CACHE_BYTES = 512 * 2**20
# What an entry costs beside its arrays.
OVERHEAD = 4096


class Cache:
    """Values give their size as `nbytes`. Threads that want the same missing value wait for one computation."""

    def __init__(self, limit: int = CACHE_BYTES) -> None:
        self._values: LRUCache[Hashable, Any] = LRUCache(limit, lambda value: OVERHEAD + getattr(value, "nbytes", 0))
        self._changed = threading.Condition()
        self._once = cached(self._values, lambda key, _: key, condition=self._changed)(lambda _, compute: compute())

    @property
    def nbytes(self) -> float:
        return self._values.currsize

    def peek(self, key: Hashable, default: Any) -> Any:
        with self._changed:
            return self._values.get(key, default)

    def get(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        return self._once(key, compute)

    def clear(self) -> None:
        """A private cache is part of its own keys, so only this frees it at once."""
        with self._changed:
            self._values.clear()


class OwnFile(Cache):
    """A table that belongs to one tab, with all that is computed from it. A notebook's table is `in_memory`."""

    def __init__(self, table: Table, in_memory: bool = False) -> None:
        super().__init__(2 * CACHE_BYTES)
        self.table = table
        self.in_memory = in_memory


class OwnDensity(Cache):
    """The density of a function that was given to one page, with all that is computed from it."""

    def __init__(self, density: Density) -> None:
        super().__init__()
        self._density = density
        self.d = density.d

    def density(self) -> Density:
        return self._density


# Only what any tab could ask for by a link: never a user's own data.
SHARED = Cache()


class Stage(Generic[*Keys, Value]):
    """A decorator. A result goes to the shared cache, unless the arguments hold a private one at any depth."""

    def __init__(self, compute: Callable[[*Keys], Value]) -> None:
        self._compute = compute
        update_wrapper(self, compute)

    def __call__(self, *keys: *Keys) -> Value:
        return cache_for(*keys).get((self, keys), partial(self._compute, *keys))

    def ready(self, *keys: *Keys) -> bool:
        return cache_for(*keys).peek((self, keys), None) is not None


def cache_for(*keys: object) -> Cache:
    """The first private cache that these keys hold, or else the shared one."""
    return _private_cache(keys) or SHARED


def _private_cache(keys: Iterable[object]) -> Cache | None:
    for key in keys:
        parts = vars(key).values() if is_dataclass(key) else key if isinstance(key, tuple) else ()
        if found := key if isinstance(key, Cache) else _private_cache(parts):
            return found
    return None
