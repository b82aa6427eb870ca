"""How many of the samples each stratum gets."""

import heapq

import numpy as np
from numpy.typing import ArrayLike

from mrvcore.arrays import Floats, Ints

ALLOCATIONS = ("proportional", "neyman")
FEWEST = 2  # samples in a stratum; one gives no standard error
_POOLED_DF = 2  # the weight of the pooled variance in each stratum's estimate


def allocate(
    areas: ArrayLike, n: int, *, spreads: ArrayLike | None = None, minimum: int = FEWEST
) -> Ints:
    """Proportional allocation, n_h ∝ A_h, or with spreads Neyman allocation, n_h ∝ A_h · S_h.

    The shares are rounded by Sainte-Laguë's method. Every stratum starts with the minimum, and
    each further point goes to the stratum with the largest quotient A_h · S_h / (n_h + ½).
    A tie goes to the earlier stratum.

    >>> allocate([70, 29, 1], 20).tolist()
    [13, 5, 2]
    >>> allocate([50, 50], 20, spreads=[1, 3]).tolist()
    [5, 15]
    """
    sizes = np.asarray(areas, dtype=float)
    if spreads is not None and np.any(spreads):
        sizes = sizes * np.asarray(spreads)
    claims = sizes.tolist()
    counts = [minimum] * len(claims)

    # A heap gives its smallest entry first, so the quotients are negated.
    queue = sorted((-claim / (minimum + 0.5), h) for h, claim in enumerate(claims))
    for _ in range(n - sum(counts)):
        _, h = queue[0]
        counts[h] += 1
        quotient = claims[h] / (counts[h] + 0.5)
        heapq.heapreplace(queue, (-quotient, h))
    return np.array(counts, dtype=np.int64)


def spreads_from_map(within: Floats, overall: float, r2: float) -> Floats:
    """The soil's relative standard deviations, from the map's variances in the strata and overall.

        S_h = √(r² · within_h / overall + 1 - r²)

    What the map misses is taken to be alike everywhere, so a weak map evens out the spreads.

    >>> spreads_from_map(np.array([0.0, 4.0]), 4.0, 0.75).tolist()
    [0.5, 1.0]
    """
    mapped = r2 * within / (overall or 1)
    return np.asarray(np.sqrt(mapped + 1 - r2))


def variances_within(values: Floats, strata: Ints, count: int) -> Floats:
    """Each stratum's variance, shrunk a little towards the pooled variance s².

        s_h² = (SS_h + 2 s²) / (df_h + 2),   with s² = Σ SS_h / Σ df_h

    A few pilot samples that happen to agree would otherwise starve their stratum.

    >>> variances_within(np.array([5.0, 5, 5, 1, 5, 9]), np.array([0, 0, 0, 1, 1, 1]), 3).tolist()
    [4.0, 12.0, 8.0]
    """
    sizes = np.bincount(strata, minlength=count)
    means = np.bincount(strata, values, count) / sizes.clip(1)
    sums_of_squares = np.bincount(strata, (values - means[strata]) ** 2, count)
    df = (sizes - 1).clip(0)
    pooled = sums_of_squares.sum() / max(df.sum(), 1)
    return np.asarray((sums_of_squares + _POOLED_DF * pooled) / (df + _POOLED_DF))
