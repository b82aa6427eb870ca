"""Sampling designs on a simulated population. A new one is a function and an entry in SAMPLINGS."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Self
from weakref import WeakKeyDictionary

import numpy as np

from mrvcore import limits
from mrvcore.arrays import Floats, Ints
from mrvcore.errors import InputError, require_choice, require_whole
from mrvcore.sampling.allocation import FEWEST, allocate
from mrvcore.sampling.strata import Clusters, Cuts
from mrvcore.simulation.fields import Grid
from mrvcore.simulation.population import Population

MAP_STRATA = 5
_MOST_PATCHES = 100  # unless more are asked for


@dataclass(frozen=True, eq=False)
class Stratified:
    """A population whose cells are sorted into strata, to be sampled in proportion to area."""

    labels: Ints  # each cell's stratum
    cells: Ints  # the cells' numbers, stratum by stratum
    table: Floats  # the population's rows, in that order
    sizes: Ints
    _counts: dict[int, Ints] = field(default_factory=dict)  # by n, since every block asks

    @classmethod
    def of(cls, population: Population, labels: Ints) -> Self:
        sizes = np.bincount(labels)
        labels = (np.cumsum(sizes > 0) - 1)[labels]
        cells = np.argsort(labels.astype(np.uint16), kind="stable")
        return cls(labels, cells, population.table.take(cells, axis=0), sizes[sizes > 0])

    @property
    def explained(self) -> float:
        """The share of the stock's variance that lies between the strata."""
        return float(self._between[0, 0])

    @property
    def with_slope(self) -> float:
        """The share that the strata and one slope on the map explain together."""
        both = self.table[:, :2]
        (stock, shared), (_, mapped) = both.T @ both / len(both) - self._between
        return float(1 - stock + (shared**2 / mapped if mapped > 1e-12 else 0))

    @cached_property
    def _between(self) -> Floats:
        """The covariances of the strata's means, for the stock and the map."""
        totals = np.add.reduceat(self.table[:, :2], np.cumsum(self.sizes) - self.sizes)
        return np.asarray((totals.T / self.sizes) @ totals / len(self.table))

    @cached_property
    def padded(self) -> Floats:
        """The table as `lanes.gather` needs it."""
        return np.append(self.table, 0.0)

    def counts(self, n: int) -> Ints:
        if n not in self._counts:
            self._counts[n] = allocate(self.sizes, n)
        return self._counts[n]

    def rows(self, n: int, words: Ints) -> Ints:
        """Turn 32 random bits for each of n samples into rows of `table`, as the kernel does."""
        stratum = np.repeat(np.arange(len(self.sizes)), self.counts(n))
        first = np.cumsum(self.sizes) - self.sizes
        return np.asarray(first[stratum] + (words * self.sizes[stratum] >> 32))


# Sorting the cells costs thousands of replicates, so a population keeps its last few strata.
_KEPT: WeakKeyDictionary[Population, dict[tuple[str, int], Stratified]] = WeakKeyDictionary()


def _map_strata(population: Population, count: int) -> Ints:
    values = population.table[:, 1]
    return Cuts.at_equal_areas(values, count)(values)


def _compact(population: Population, count: int) -> Ints:
    if population.grid is None:
        raise InputError("Compact patches need places, and a table has none. Give a raster.")
    return _patches(population.grid, count)


@lru_cache(maxsize=64)  # a slider on n asks for some fifty
def _patches(grid: Grid, count: int) -> Ints:
    return Clusters.by_k_means(grid.places, count)(grid.places)


def _hot_spots(population: Population, count: int) -> Ints:
    if population.hot_spots is None:
        raise InputError("This population has no hot spots to make a stratum.", remedy="hot-spots")
    return population.hot_spots.astype(np.int64)


@dataclass(frozen=True)
class Sampling:
    title: str
    labels: Callable[[Population, int], Ints] | None = None
    usual_count: Callable[[int], int] = lambda n: 1  # of strata, for n samples


SAMPLINGS = {
    "simple": Sampling("Simple random"),
    "map-strata": Sampling("Map strata", _map_strata, lambda n: MAP_STRATA),
    "compact": Sampling("Compact patches", _compact, lambda n: min(n // 3, _MOST_PATCHES)),
    "hot-spots": Sampling("Hot-spot stratum", _hot_spots, lambda n: 2),
}
COUNTED = ("map-strata", "compact")  # the designs whose number of strata is free


def strata_count(sampling: str, strata: int | None, n: int) -> int:
    """The number asked for, or else the design's usual one."""
    require_choice("The sampling design", sampling, SAMPLINGS)
    if strata is None:
        return SAMPLINGS[sampling].usual_count(n)
    require_whole("The number of strata", strata, 1, limits.STRATA)
    return strata if sampling in COUNTED else SAMPLINGS[sampling].usual_count(n)


def fewest_samples(strata: int, covariates: int) -> int:
    """Two in each stratum, and enough beyond the model's columns for a finite variance."""
    return max(FEWEST * strata, strata + covariates + 2)


def stratify(population: Population, sampling: str, count: int) -> Stratified | None:
    """None for a simple random sample."""
    if (labels := SAMPLINGS[sampling].labels) is None:
        return None
    kept = _KEPT.setdefault(population, {})
    if (strata := kept.get((sampling, count))) is None:
        if len(kept) >= len(SAMPLINGS):
            kept.clear()
        strata = kept[sampling, count] = Stratified.of(population, labels(population, count))
    return strata
