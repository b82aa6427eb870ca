"""A cache that holds a visitor's data no longer than the visitor does."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

Owner = TypeVar("Owner")
Result = TypeVar("Result")


def kept_with_owner(compute: Callable[[Owner], Result]) -> Callable[[Owner], Result]:
    """Compute once for each argument. The result must not refer to it, or neither is freed."""
    kept: WeakKeyDictionary[Owner, Result] = WeakKeyDictionary()

    @wraps(compute)
    def recall(owner: Owner) -> Result:
        if owner not in kept:
            kept[owner] = compute(owner)
        return kept[owner]

    return recall
