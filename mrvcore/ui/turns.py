"""Visitors take turns, since many page runs at once fight over Python's lock and all end late."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

_PLACES = threading.Semaphore(2)  # one can run Python while the other is in native code
_LONGEST_SECONDS = 1.0


@contextmanager
def turn(longest: float = _LONGEST_SECONDS) -> Iterator[None]:
    """Wait for a place. Work that outlasts `longest` goes on, but gives its place to the next."""
    has_left = threading.Lock()  # taken by whichever comes first: the timer, or the work's end

    def leave() -> None:
        if has_left.acquire(blocking=False):
            _PLACES.release()

    overdue = threading.Timer(longest, leave)
    _PLACES.acquire()
    try:
        overdue.start()
        yield
    finally:
        overdue.cancel()
        leave()
