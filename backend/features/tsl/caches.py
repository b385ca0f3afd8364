"""Small in-process caches of what is computed from the TSL journal."""

from collections import OrderedDict
from collections.abc import Hashable
from threading import Lock
from typing import Any

from backend.core.resources import Resources

SIZES = {"states": 8, "paged": 2, "lookups": 64, "draft_effects": 2}


class LruCache:
    def __init__(self, size: int) -> None:
        self._size, self._lock = size, Lock()
        self._values: OrderedDict[Hashable, Any] = OrderedDict()

    def get(self, key: Hashable) -> Any:
        with self._lock:
            if key in self._values:
                self._values.move_to_end(key)
            return self._values.get(key)

    def put(self, key: Hashable, value: Any) -> None:
        with self._lock:
            self._values[key] = value
            self._values.move_to_end(key)
            if len(self._values) > self._size:
                self._values.popitem(last=False)

    def clear(self) -> None:
        with self._lock:
            self._values.clear()

    def values(self) -> list[Any]:
        with self._lock:
            return list(self._values.values())


def cache_named(resources: Resources, name: str) -> LruCache:
    cache: LruCache = resources.memory.get((LruCache, name)) or resources.memory.setdefault(
        (LruCache, name), LruCache(SIZES[name])
    )
    return cache
