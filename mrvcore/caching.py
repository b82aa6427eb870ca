"""The one way to keep results: a bounded `Cache`, which lives as long as whatever holds it.

What comes from a visitor's files goes into a cache on the file, or on a result made from it, and is
freed with them. `cached` gives a function a cache that all visitors share, so no upload may reach
such a function.
"""

import threading
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import wraps
from typing import ParamSpec, TypeVar, cast

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_NOT_COMPUTED = object()


@dataclass
class _CacheEntry:
    result: object = _NOT_COMPUTED
    computing: threading.RLock = field(default_factory=threading.RLock)


class Cache:
    """The results that were used last. Threads that ask for the same one wait for a single run.

    >>> squares = Cache(size=2)
    >>> squares.get(3, lambda: 3 * 3), squares.get(3, lambda: "not computed again")
    (9, 9)
    """

    def __init__(self, size: int) -> None:
        self._size = size
        self._entries: dict[Hashable, _CacheEntry] = {}  # the one that was used last comes last
        self._lock = threading.Lock()

    def get(self, key: Hashable, compute: Callable[[], Result]) -> Result:
        """The result kept under `key`, or else `compute()`, which is then kept."""
        entry = self._entry(key)
        with entry.computing:
            if entry.result is _NOT_COMPUTED:
                entry.result = compute()
        return cast(Result, entry.result)

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()

    def _entry(self, key: Hashable) -> _CacheEntry:
        with self._lock:
            entry = self._entries.pop(key, None) or _CacheEntry()
            self._entries[key] = entry
            if len(self._entries) > self._size:
                least_recent = next(iter(self._entries))
                del self._entries[least_recent]
        return entry

    def __reduce__(self) -> tuple[type["Cache"], tuple[int]]:
        """A copy starts empty, whether it is made here or sent to another process."""
        return Cache, (self._size,)


_SHARED_CACHES: list[Cache] = []


def cached(size: int) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """Keep a function's last `size` results, by its arguments, for all visitors."""

    def decorate(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        cache = Cache(size)
        _SHARED_CACHES.append(cache)

        @wraps(function)
        def recall(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
            key = (arguments, tuple(keywords.items()))
            return cache.get(key, lambda: function(*arguments, **keywords))

        return recall

    return decorate


def clear_shared_caches() -> None:
    """Forget all that `cached` functions keep, as if the server had just started."""
    for cache in _SHARED_CACHES:
        cache.clear()
