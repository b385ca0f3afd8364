"""Small caches of this process. The database is always the truth."""

from collections import OrderedDict
from collections.abc import Hashable
from threading import Lock
from typing import Any

from backend.desk import Desk

SIZES = {"states": 8, "workbenches": 64, "trials": 2}


class Recent:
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

    def values(self) -> list[Any]:
        with self._lock:
            return list(self._values.values())


def recent(desk: Desk, name: str) -> Recent:
    cache: Recent = desk.memory.get((Recent, name)) or desk.memory.setdefault(
        (Recent, name), Recent(SIZES[name])
    )
    return cache
