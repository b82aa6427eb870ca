"""Stratification rules: by cuts in one value, or by the nearest centre in several.

A rule is fitted to places of equal area, and then gives the stratum of any place. Nothing here is
random, so the same land gives the same strata for every seed.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from mrvcore.arrays import Floats, Ints

_MOST_FITTED = 20_000  # places; more would hardly move a centre
_MOST_DISTANCES = 500_000  # held at once
_MOST_ROUNDS = 40
_SETTLED = 0.002  # the share of places that may still change their group


@dataclass(frozen=True, eq=False)
class Cuts:
    """Each stratum runs from one cut up to, and without, the next."""

    cuts: Floats

    @classmethod
    def at_equal_areas(cls, values: Floats, count: int) -> Self:
        """Cut at the quantiles h / count.

        Equal values stay together, so a map with few of them gives fewer or unequal strata.

        >>> Cuts.at_equal_areas(np.arange(9.0), 3).cuts.tolist()
        [3.0, 6.0]
        >>> Cuts.at_equal_areas(np.array([0.0] * 8 + [1, 2, 3, 4]), 3).cuts.tolist()
        [1.0, 3.0]
        """
        levels, repeats = np.unique(values, return_counts=True)
        places_below = np.cumsum(repeats) - repeats
        starts = [0]  # the lowest level of each stratum
        for strata_left in range(min(count, len(levels)), 1, -1):
            places_used = places_below[starts[-1]]
            fair_size = (len(values) - places_used) / strata_left
            nearest = int(np.abs(places_below - places_used - fair_size).argmin())
            # This stratum and each later one need a level at least.
            earliest = starts[-1] + 1
            latest = len(levels) - strata_left + 1
            starts.append(min(max(nearest, earliest), latest))
        return cls(levels[starts[1:]])

    def rounded(self, values: Floats) -> Self:
        """The cuts with the fewest digits that change no stratum's size by more than 0.2 %.

        >>> Cuts(np.array([0.123456])).rounded(np.array([0.1, 0.121, 0.13])).cuts.tolist()
        [0.123]
        """
        sizes = self._sizes(values)
        for digits in range(2, 17):
            short_cuts = [float(f"{cut:.{digits}g}") for cut in self.cuts]
            rule = type(self)(np.array(short_cuts))
            if np.allclose(rule._sizes(values), sizes, rtol=0.002):
                return rule
        return self

    @property
    def count(self) -> int:
        return len(self.cuts) + 1

    def __call__(self, places: Floats) -> Ints:
        return np.searchsorted(self.cuts, np.ravel(places), side="right")

    def _sizes(self, values: Floats) -> Ints:
        return np.bincount(self(values), minlength=self.count)


@dataclass(frozen=True, eq=False)
class NearestCentre:
    """Each place belongs to the nearest centre, after each column is divided by its scale."""

    centres: Floats
    scales: Floats

    @classmethod
    def by_k_means(cls, places: Floats, count: int, *, standardise: bool = False) -> Self:
        """Lloyd's algorithm, started from groups of equal size.

        The centres come in the order of their first column.
        """
        scales = np.ones(places.shape[1])
        if standardise:
            deviations = places.std(axis=0)
            scales = np.where(deviations > 0, deviations, 1)
        scaled = _thinned(places) / scales

        groups = even_groups(scaled, min(count, len(scaled)))
        for _ in range(_MOST_ROUNDS):
            centres = _group_means(scaled, groups)
            if len(centres) < count:
                centres = _with_farthest_place(centres, scaled)
            earlier_groups = groups
            groups = _nearest(centres, scaled)
            has_settled = np.mean(groups != earlier_groups) < _SETTLED
            if has_settled and len(np.unique(groups)) >= count:
                break

        centres = centres[np.unique(groups)]
        order = np.lexsort(centres.T[::-1])
        return cls(centres[order] * scales, scales)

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
    if count <= 1:
        return groups
    widest = places.std(axis=0).argmax()
    order = np.argsort(places[:, widest], kind="stable")
    low_count = count // 2
    low, high = np.split(order, [len(order) * low_count // count])
    groups[low] = even_groups(places[low], low_count)
    groups[high] = low_count + even_groups(places[high], count - low_count)
    return groups


def _thinned(places: Floats) -> Floats:
    """It steps by the golden ratio, since a whole step would fall in line with a grid's rows."""
    if len(places) <= _MOST_FITTED:
        return places
    positions = np.arange(_MOST_FITTED) * (np.sqrt(5) - 1) / 2 % 1
    return places[np.sort(positions * len(places)).astype(np.int64)]


def _group_means(places: Floats, groups: Ints) -> Floats:
    """The mean of each group that has a place."""
    sizes = np.bincount(groups)
    sums = np.column_stack([np.bincount(groups, column) for column in places.T])
    has_places = sizes > 0
    return np.asarray(sums[has_places] / sizes[has_places, None])


def _with_farthest_place(centres: Floats, places: Floats) -> Floats:
    """Replace a centre that lost all its places by the place that is farthest from any centre."""
    distances = np.linalg.norm(places - centres[_nearest(centres, places)], axis=1)
    if distances.max() <= 1e-9:
        return centres
    return np.vstack([centres, places[distances.argmax()]])


def _nearest(centres: Floats, places: Floats) -> Ints:
    from scipy.spatial.distance import cdist  # unlike `vq`, it lets other threads run

    blocks = np.array_split(places, len(places) * len(centres) // _MOST_DISTANCES + 1)
    nearest = [cdist(block, centres, "sqeuclidean").argmin(axis=1) for block in blocks]
    return np.concatenate(nearest)
