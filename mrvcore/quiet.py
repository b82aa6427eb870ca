"""Ignore a library's warnings for a moment, in one thread only.

`warnings.catch_warnings` swaps the filters of the whole process, so threads undo each other's. Here
one lasting filter does the work, and it matches only inside `warnings_ignored`.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import cast

_IGNORED: ContextVar[tuple[type[Warning], ...]] = ContextVar("ignored_warnings", default=())


class _MatchesIgnored(type):
    """Python matches a warning to a filter with `issubclass`, which asks this method."""

    def __subclasscheck__(cls, category: type) -> bool:
        return issubclass(category, _IGNORED.get())


class _IgnoredInThisThread(Warning, metaclass=_MatchesIgnored):
    pass


_FILTER = ("ignore", None, _IgnoredInThisThread, None, 0)


def _put_filter_first() -> None:
    # `warnings.simplefilter` would first take it out, while another thread may rely on it.
    filters = cast(list[object], warnings.filters)
    if filters[:1] != [_FILTER]:
        filters.insert(0, _FILTER)


@contextmanager
def warnings_ignored(category: type[Warning] = Warning) -> Iterator[None]:
    """Ignore the warnings of this category that this thread raises inside the block.

    >>> with warnings_ignored(RuntimeWarning):
    ...     warnings.warn("Nobody sees this.", RuntimeWarning)
    """
    _put_filter_first()
    token = _IGNORED.set((*_IGNORED.get(), category))
    try:
        yield
    finally:
        _IGNORED.reset(token)


# Libraries swap the filters too. They restore an older list, so that list must have ours already.
_put_filter_first()
