"""Searches over whole sample sizes, which zoom in on a geometric grid."""

from collections.abc import Callable

import numpy as np

from mrvcore import limits
from mrvcore.arrays import Floats, Mask

_POINTS = 32


def _grid(low: int, high: int) -> Floats:
    if high - low < _POINTS:
        return np.arange(low, high + 1, dtype=float)
    return np.unique(np.rint(low * (high / low) ** np.linspace(0, 1, _POINTS)))


def first_n(holds: Callable[[Floats], Mask], low: int) -> int | None:
    """The smallest n from `low` up at which a condition holds, if it then holds for good."""
    high = limits.PLANNED_SAMPLE_SIZE
    while (met := holds(sizes := _grid(low, high))).any():
        first = int(np.argmax(met))
        if first == 0 or sizes[first] - sizes[first - 1] == 1:
            return int(sizes[first])
        low, high = int(sizes[first - 1]) + 1, int(sizes[first])
    return None


def best_n(score: Callable[[Floats], Floats], low: int) -> int:
    """The n from `low` up with the highest score, for a score with a single peak."""
    high = limits.PLANNED_SAMPLE_SIZE
    while True:
        sizes = _grid(low, high)
        best = int(np.argmax(score(sizes)))
        if len(sizes) == high - low + 1:
            return int(sizes[best])
        low, high = int(sizes[max(best - 1, 0)]), int(sizes[min(best + 1, len(sizes) - 1)])
