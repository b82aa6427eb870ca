"""How loops are compiled. The cache on disk saves time, and is never needed."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile

from mrvcore.caching import cached

Kernel = TypeVar("Kernel", bound=Callable[..., Any])

# The compiler may reorder sums, so that they can use vector instructions.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}


@cached(4)
def _fingerprint(folder: Path) -> str:
    """A hash of all the source files in a folder."""
    digest = hashlib.sha256()
    for path in sorted(folder.glob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


class _EngineCache(FunctionCache):
    """Numba's cache, with three changes.

    It goes stale when any file beside the function's own changes, because loops inline each other's
    code and constants. It mends an index that cannot be read. And it never raises.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = IndexDataCacheFile(
            cache_path=self._cache_path,
            filename_base=self._impl.filename_base,
            source_stamp=_fingerprint(Path(function.__code__.co_filename).parent),
        )

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return super().load_overload(*arguments)
        except Exception:
            # A full disk may have cut a file short. With an empty index, the next save succeeds.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            super().save_overload(*arguments)


def compiled(function: Kernel) -> Kernel:
    """Compile a function on its first call. It frees the GIL, so threads run side by side."""
    kernel: Any = numba.njit(nogil=True, error_model="numpy", fastmath=_FAST_MATH)(function)
    with suppress(RuntimeError):  # no folder can be written to
        kernel._cache = _EngineCache(function)
    return cast(Kernel, kernel)
