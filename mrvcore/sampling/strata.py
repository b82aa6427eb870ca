"""Rules that sort places into strata: by cuts in one value, or by the nearest centre in several.

A rule is fitted to places of equal area, and then applies to any place. Nothing here is random,
so the same land gives the same strata for every seed.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from mrvcore.arrays import Floats, Ints

_MOST_FITTED = 20_000  # places; more would hardly move a centre
_MOST_DISTANCES = 500_000  # held at once
_MOST_ROUNDS, _SETTLED = 40, 0.002  # the share of places that still change their group


@dataclass(frozen=True, eq=False)
class Cuts:
    """Each stratum runs from one cut up to, and without, the next."""

    cuts: Floats

    @classmethod
    def at_equal_areas(cls, values: Floats, count: int) -> Self:
        """Equal values stay together, so a map with few of them gives fewer or unequal strata.

        >>> Cuts.at_equal_areas(np.arange(9.0), 3).cuts.tolist()
        [3.0, 6.0]
        >>> Cuts.at_equal_areas(np.array([0.0] * 8 + [1, 2, 3, 4]), 3).cuts.tolist()
        [1.0, 3.0]
        """
        levels, repeats = np.unique(values, return_counts=True)
        below, starts = np.cumsum(repeats) - repeats, [0]
        for left in range(min(count, len(levels)), 1, -1):
            done = below[starts[-1]]
            nearest = int(np.abs(below - done - (len(values) - done) / left).argmin())
            starts.append(min(max(nearest, starts[-1] + 1), len(levels) - left + 1))
        return cls(levels[starts[1:]])

    def rounded(self, values: Floats) -> Self:
        """To the fewest digits that leave each stratum nearly all its places, and few others.

        >>> Cuts(np.array([0.123456])).rounded(np.array([0.1, 0.121, 0.13])).cuts.tolist()
        [0.123]
        """
        sizes = np.bincount(self(values), minlength=self.count)
        for digits in range(2, 17):
            short = type(self)(np.array([float(f"{cut:.{digits}g}") for cut in self.cuts]))
            if np.allclose(np.bincount(short(values), minlength=self.count), sizes, rtol=0.002):
                return short
        return self

    @property
    def count(self) -> int:
        return len(self.cuts) + 1

    def __call__(self, places: Floats) -> Ints:
        return np.searchsorted(self.cuts, np.ravel(places), side="right")


@dataclass(frozen=True, eq=False)
class Clusters:
    """Each place belongs to the nearest centre, after each column is divided by its scale."""

    centres: Floats
    scales: Floats

    @classmethod
    def by_k_means(cls, places: Floats, count: int, *, standardise: bool = False) -> Self:
        """Lloyd's algorithm from groups of equal size. Centres are in order of the first column."""
        spread = places.std(axis=0)
        scales = np.where(spread > 0, spread, 1) if standardise else np.ones(len(spread))
        fitted = _thinned(places) / scales
        groups = even_groups(fitted, min(count, len(fitted)))
        for _ in range(_MOST_ROUNDS):
            centres = _replenished(_means(fitted, groups), fitted, count)
            groups, before = _nearest(centres, fitted), groups
            if np.mean(groups != before) < _SETTLED and len(np.unique(groups)) >= count:
                break
        centres = centres[np.unique(groups)]
        return cls(centres[np.lexsort(centres.T[::-1])] * scales, scales)

    @property
    def count(self) -> int:
        return len(self.centres)

    def __call__(self, places: Floats) -> Ints:
        return _nearest(self.centres / self.scales, places / self.scales)


def even_groups(places: Floats, count: int) -> Ints:
    """Number the places by compact groups of equal size, by halving along the widest column.

    >>> even_groups(np.array([[5.0], [1], [9], [2], [6], [8]]), 3).tolist()
    [1, 0, 2, 0, 1, 2]
    """
    groups = np.zeros(len(places), dtype=np.int64)
    if count > 1:
        order = np.argsort(places[:, places.std(axis=0).argmax()], kind="stable")
        half = count // 2
        low, high = np.split(order, [len(order) * half // count])
        groups[low] = even_groups(places[low], half)
        groups[high] = half + even_groups(places[high], count - half)
    return groups


def _thinned(places: Floats) -> Floats:
    """Steps of the golden ratio, since a whole step would fall in line with a grid's rows."""
    if len(places) <= _MOST_FITTED:
        return places
    shares = np.arange(_MOST_FITTED) * (np.sqrt(5) - 1) / 2 % 1
    return places[np.sort(shares * len(places)).astype(np.int64)]


def _means(places: Floats, groups: Ints) -> Floats:
    """Of each group that has a place."""
    sizes = np.bincount(groups)
    sums = np.column_stack([np.bincount(groups, column) for column in places.T])
    return np.asarray(sums[sizes > 0] / sizes[sizes > 0, None])


def _replenished(centres: Floats, places: Floats, count: int) -> Floats:
    """In place of a centre that lost all its places, the place farthest from any other."""
    if len(centres) >= count:
        return centres
    distances = np.linalg.norm(places - centres[_nearest(centres, places)], axis=1)
    farthest = places[distances.argmax()]
    return np.vstack([centres, farthest]) if distances.max() > 1e-9 else centres


def _nearest(centres: Floats, places: Floats) -> Ints:
    from scipy.spatial.distance import cdist  # unlike `vq`, it lets other threads run

    blocks = np.array_split(places, len(places) * len(centres) // _MOST_DISTANCES + 1)
    return np.concatenate([cdist(own, centres, "sqeuclidean").argmin(axis=1) for own in blocks])
