"""How kernels are compiled. The cache on disk saves time, and is never needed."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache

Kernel = TypeVar("Kernel", bound=Callable[..., Any])


class _OptionalCache(FunctionCache):
    def load_overload(self, *arguments: Any) -> Any:
        with suppress(Exception):  # unreadable, or cut short by a full disk
            return super().load_overload(*arguments)  # type: ignore[no-untyped-call]

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            super().save_overload(*arguments)  # type: ignore[no-untyped-call]


def compiled(function: Kernel) -> Kernel:
    """Reordering sums lets them use vector instructions. `nogil` lets threads run side by side."""
    fast = {"reassoc", "contract", "arcp", "nsz"}
    kernel: Any = numba.njit(nogil=True, error_model="numpy", fastmath=fast)(function)
    with suppress(RuntimeError):  # no folder can be written to
        kernel._cache = _OptionalCache(function)  # type: ignore[no-untyped-call]
    return cast(Kernel, kernel)
