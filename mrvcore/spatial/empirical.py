"""The empirical variogram: how much two points differ, by the distance between them."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from mrvcore.arrays import Floats, Ints
from mrvcore.spatial.loading import gstools

MOST_POINTS_FULLY_PAIRED = 2000
_GROUP_SIZE = 1000
_MOST_GROUPS = 20
_CLASSES = 15
_FEWEST_PAIRS_IN_SPLIT = 50
_MOST_SPLITS = 6


@dataclass(frozen=True, eq=False)
class EmpiricalVariogram:
    """One entry for each lag class that holds a pair."""

    distances: Floats  # the mean over the class's pairs
    semivariances: Floats
    pairs: Ints


@dataclass(frozen=True, eq=False)
class LagClasses:
    """The pairs of some places, sorted by distance. Any values at those places can use them."""

    places: Floats  # [point, x or y]; no two are the same
    groups: list[Ints]  # a point is paired with the others of its group
    edges: Floats
    distances: Floats
    pairs: Ints

    @classmethod
    def of(cls, places: Floats) -> Self:
        """Classes of equal width up to the median distance, and finer ones near zero.

        Beyond the median, pairs come more and more from the edges of the land alone.
        """
        groups = _groups(len(places))
        distances = np.concatenate([pair_distances(places[group]) for group in groups])
        edges = _edges(distances)
        near = distances[distances < edges[-1]]
        classes = np.searchsorted(edges, near, side="right") - 1
        pairs = np.bincount(classes, minlength=len(edges) - 1)
        totals = np.bincount(classes, weights=near, minlength=len(edges) - 1)
        return cls(places, groups, edges, totals / np.maximum(pairs, 1), pairs)

    @property
    def median_distance(self) -> float:
        return float(self.edges[-1])

    @property
    def pairs_formed(self) -> int:
        """At any distance. It is less than n(n − 1)/2 if the pairs were sampled."""
        return sum(len(group) * (len(group) - 1) // 2 for group in self.groups)

    @property
    def is_sampled(self) -> bool:
        return len(self.groups) > 1

    def variogram(self, values: Floats) -> EmpiricalVariogram:
        """Matheron's estimator, γ(h) = Σ (zᵢ − zⱼ)² / 2N(h), by `gstools.vario_estimate`."""
        sums = np.zeros(len(self.pairs))
        pairs = np.zeros(len(self.pairs), dtype=np.int64)
        for group in self.groups:
            _, semivariances, counts = gstools().vario_estimate(
                self.places[group].T, values[group], self.edges, return_counts=True
            )
            sums += semivariances * counts
            pairs += counts
        filled = (pairs > 0) & (self.pairs > 0)
        semivariances = sums[filled] / pairs[filled]
        return EmpiricalVariogram(self.distances[filled], semivariances, pairs[filled])


def pair_distances(places: Floats) -> Floats:
    """The distance within each pair of places, once."""
    from scipy.spatial.distance import pdist  # slow to import

    return np.asarray(pdist(places))


def _groups(count: int) -> list[Ints]:
    """One group of all points, or else random groups, whose pairs are a fair sample of all."""
    if count <= MOST_POINTS_FULLY_PAIRED:
        return [np.arange(count)]
    shuffled = np.random.default_rng(0).permutation(count)
    chosen = shuffled[: _MOST_GROUPS * _GROUP_SIZE]
    return np.array_split(chosen, len(chosen) // _GROUP_SIZE)


def _edges(distances: Floats) -> Floats:
    """The first class is halved while pairs allow, so that dense points show a short range."""
    edges = np.linspace(0, np.median(distances), _CLASSES + 1)
    nearest = distances
    for _ in range(_MOST_SPLITS):
        half = edges[1] / 2
        nearest = nearest[nearest < half]
        if len(nearest) < _FEWEST_PAIRS_IN_SPLIT:
            break
        edges = np.insert(edges, 1, half)
    return edges
