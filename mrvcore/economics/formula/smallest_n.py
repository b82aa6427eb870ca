"""The smallest whole sample size at which a condition holds."""

from collections.abc import Callable

import numpy as np

from mrvcore import limits
from mrvcore.arrays import Floats, Mask

_SIZES_AT_ONCE = 32


def smallest_n(holds: Callable[[Floats], Mask], low: int) -> int | None:
    """The smallest n from `low` up, for a condition that holds for good once it holds.

    This is bisection, on many sizes at once. It gives None if no n that can be planned will do.

    >>> smallest_n(lambda n: 500 / n <= 0.3, 3)
    1667
    """
    high = limits.PLANNED_SAMPLE_SIZE
    while True:
        sizes = _geometric_grid(low, high)
        met = holds(sizes)
        if not met.any():
            return None
        first = int(np.argmax(met))
        if first == 0 or sizes[first] - sizes[first - 1] == 1:
            return int(sizes[first])
        low = int(sizes[first - 1]) + 1
        high = int(sizes[first])


def _geometric_grid(low: int, high: int) -> Floats:
    if high - low < _SIZES_AT_ONCE:
        return np.arange(low, high + 1, dtype=float)
    steps = np.linspace(0, 1, _SIZES_AT_ONCE)
    return np.unique(np.rint(low * (high / low) ** steps))
