"""A block of replicates, which any thread can draw and estimate by itself."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from mrvcore.arrays import Floats, Ints
from mrvcore.simulation.campaigns.results import Campaigns
from mrvcore.simulation.campaigns.strata import StratifiedCells
from mrvcore.simulation.engine import entry
from mrvcore.simulation.engine.layout import FULL_FIELD
from mrvcore.simulation.populations.population import Population

# Seeded results depend on these four, and on nothing about the machine.
_MOST_DRAWS = 2_000_000
_MOST_REPLICATES = 10_000
_STREAM = 2
_EARLIER_STREAM = 5

_LARGE_SAMPLE = 40
_NEARLY_EXACT_R2 = 0.999


@dataclass(frozen=True)
class Block:
    """`size` replicates of a sample of n cells, with a random stream of their own."""

    seed: int
    n: int
    index: int  # among the blocks of this n
    size: int
    stream: int = _STREAM

    @property
    def earlier(self) -> Self:
        """The independent campaigns that a change is measured from."""
        return replace(self, stream=_EARLIER_STREAM)

    def cells(self, population: Population, strata: StratifiedCells | None = None) -> Ints:
        """The cells that `run` draws, with replacement, as [replicate, sample]."""
        if strata is None:
            draws = entry.draw_simple(self._bits(), len(population.table), self.n, self.size)
            return draws.astype(np.int64)
        rows = entry.draw_stratified(self._bits(), strata.sizes, strata.counts(self.n), self.size)
        return strata.cells[rows]

    def run(
        self,
        population: Population,
        strata: StratifiedCells | None = None,
        *,
        jackknife: bool = True,
    ) -> Campaigns:
        """Draw each replicate, and estimate from it. Leaving out the jackknife saves time."""
        if strata is None:
            figures = self._estimate_simple(population, jackknife)
        else:
            figures = entry.estimate_stratified(
                strata.padded_table,
                population.mean_error,
                self._bits(),
                strata.sizes,
                strata.counts(self.n),
                self.size,
                jackknife=jackknife,
            )
        return Campaigns.from_figures(figures, self.n, population, strata, jackknife=jackknife)

    def _estimate_simple(self, population: Population, jackknife: bool) -> Floats:
        table = population.table
        mean_error = population.mean_error
        if not jackknife and self._suits_one_pass(population):
            aligned = population.aligned
            return entry.estimate_large(aligned, mean_error, self._bits(), self.n, self.size)
        draws = entry.draw_simple(self._bits(), len(table), self.n, self.size)
        return entry.estimate_simple(table, mean_error, draws, jackknife=jackknife)

    def _suits_one_pass(self, population: Population) -> bool:
        return (
            self.n >= _LARGE_SAMPLE
            and population.covariates == 1
            and len(population.table) == FULL_FIELD
            and population.r2 < _NEARLY_EXACT_R2
        )

    def _bits(self) -> np.random.SFC64:
        return np.random.SFC64([self.seed, self.stream, self.n, self.index])


def blocks(sizes: Sequence[int], replicates: int, seed: int) -> Iterator[Block]:
    """The blocks that make up this many replicates of each sample size."""
    for n in sizes:
        full_size = min(_MOST_DRAWS // n, _MOST_REPLICATES)
        for index, done in enumerate(range(0, replicates, full_size)):
            yield Block(seed, n, index, min(full_size, replicates - done))


def drawn_cells(population: Population, n: int, strata: StratifiedCells | None, seed: int) -> Ints:
    """The cells of one campaign."""
    block = Block(seed, n, index=0, size=1)
    return np.asarray(block.cells(population, strata)[0])
