"""How many of the samples each stratum gets."""

import heapq

import numpy as np
from numpy.typing import ArrayLike

from mrvcore.arrays import Floats, Ints

ALLOCATIONS = ("proportional", "neyman")
FEWEST = 2  # samples in a stratum; one gives no standard error
_POOLED_DF = 2  # the weight of the pooled variance in each stratum's own


def allocate(
    areas: ArrayLike, n: int, *, spreads: ArrayLike | None = None, minimum: int = FEWEST
) -> Ints:
    """Share out n by area, or by area times spread (Neyman), as nearly as the minimum allows.

    >>> allocate([70, 29, 1], 20).tolist()
    [13, 5, 2]
    >>> allocate([50, 50], 20, spreads=[1, 3]).tolist()
    [5, 15]
    """
    claims = np.asarray(areas, dtype=float)
    if spreads is not None and np.any(spreads):
        claims = claims * np.asarray(spreads)
    sizes, counts = claims.tolist(), [minimum] * len(claims)
    # Sainte-Laguë's divisors. A tie goes to the earlier stratum.
    queue = sorted((-size / (minimum + 0.5), h) for h, size in enumerate(sizes))
    for _ in range(n - sum(counts)):
        h = queue[0][1]
        counts[h] += 1
        heapq.heapreplace(queue, (-sizes[h] / (counts[h] + 0.5), h))
    return np.array(counts, dtype=np.int64)


def spreads_from_map(within: Floats, overall: float, r2: float) -> Floats:
    """The soil's relative standard deviations, from the map's variances in the strata and overall.

    What the map misses is taken to be alike everywhere, so a weak map evens out the spreads.

    >>> spreads_from_map(np.array([0.0, 4.0]), 4.0, 0.75).tolist()
    [0.5, 1.0]
    """
    return np.asarray(np.sqrt(r2 * within / (overall or 1) + 1 - r2))


def variances_within(values: Floats, strata: Ints, count: int) -> Floats:
    """Each stratum's variance, drawn a little towards the pooled one.

    A few pilot samples that happen to agree would otherwise starve their stratum.

    >>> variances_within(np.array([5.0, 5, 5, 1, 5, 9]), np.array([0, 0, 0, 1, 1, 1]), 3).tolist()
    [4.0, 12.0, 8.0]
    """
    sizes = np.bincount(strata, minlength=count)
    means = np.bincount(strata, values, count) / sizes.clip(1)
    squares, df = np.bincount(strata, (values - means[strata]) ** 2, count), (sizes - 1).clip(0)
    pooled = squares.sum() / max(df.sum(), 1)
    return np.asarray((squares + _POOLED_DF * pooled) / (df + _POOLED_DF))
