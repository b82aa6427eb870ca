"""Repeated campaigns on a population, in blocks that any thread can compute alone."""

import math
import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from mrvcore import limits
from mrvcore.arrays import Floats, Ints
from mrvcore.errors import InputError, require_whole
from mrvcore.simulation.campaigns import ESTIMATORS, QUANTITIES, Campaigns, Changes, joined
from mrvcore.simulation.designs import Stratified, fewest_samples
from mrvcore.simulation.population import Population

THREADS = min(os.cpu_count() or 1, 8)

# Seeded results depend on these two, and on nothing about the machine.
_BLOCK_DRAWS, _BLOCK_REPLICATES = 2_000_000, 10_000

_LARGE_SAMPLE, _NEARLY_EXACT = 40, 0.999

Result = TypeVar("Result")


@dataclass(frozen=True)
class Block:
    """Some replicates of one sample size, with a random stream of their own."""

    seed: int
    n: int
    index: int
    size: int
    stream: int = 2

    @property
    def bits(self) -> np.random.SFC64:
        return np.random.SFC64([self.seed, self.stream, self.n, self.index])

    @property
    def earlier(self) -> "Block":
        """The independent campaigns that a change is measured from."""
        return replace(self, stream=5)

    def draws(self, cells: int) -> NDArray[np.unsignedinteger[Any]]:
        """Cell numbers drawn with replacement, a row per replicate."""
        shape, count = (self.size, self.n), self.size * self.n
        if cells == 2**16:  # every 16 random bits are a cell
            from mrvcore.simulation.kernels import fill_random

            words = np.empty(count // 4 + 1, dtype=np.uint64)
            fill_random(self.bits.state["state"]["state"], words)
            return words.view(np.uint16)[:count].reshape(shape)
        return np.random.Generator(self.bits).integers(cells, size=shape, dtype=np.uint32)

    def stratified_rows(self, strata: Stratified) -> Ints:
        """The rows of `strata.table` that each replicate draws."""
        from mrvcore.simulation.lanes import LANES

        words = self.bits.random_raw(math.ceil(self.size / LANES) * self.n * LANES // 2)
        by_replicate = words.view(np.uint32).reshape(-1, self.n, LANES).mT.reshape(-1, self.n)
        return strata.rows(self.n, by_replicate[: self.size].astype(np.int64))

    def run(
        self, population: Population, strata: Stratified | None = None, *, jackknife: bool = True
    ) -> Campaigns:
        if strata:
            out = self._stratified(population, strata, jackknife)
        else:
            out = self._simple(population, jackknife)
        count = len(strata.sizes) if strata else None
        return Campaigns.from_kernel(out, self.n, population, count, jackknife=jackknife)

    def _simple(self, population: Population, jackknife: bool) -> Floats:
        from mrvcore.simulation import kernels, large_samples  # Numba is slow to import

        table, error = population.table, population.mean_error
        out = np.empty((len(ESTIMATORS), QUANTITIES, self.size))
        large = self.n >= _LARGE_SAMPLE and len(table) == 2**16 and population.r2 < _NEARLY_EXACT
        if population.covariates > 1:
            kernels.many_covariates(table, error, self.draws(len(table)), jackknife, out)
        elif large and not jackknife:
            state = self.bits.state["state"]["state"]
            large_samples.one_pass(population.aligned, error, self.n, state, out)
        else:
            kernels.one_covariate(table, error, self.draws(len(table)), jackknife, out)
        return out

    def _stratified(self, population: Population, strata: Stratified, jackknife: bool) -> Floats:
        from mrvcore.simulation.lanes import LANES
        from mrvcore.simulation.stratified_batch import many_covariates
        from mrvcore.simulation.stratified_kernel import one_covariate

        out = np.empty((len(ESTIMATORS), QUANTITIES, math.ceil(self.size / LANES) * LANES))
        design = strata.sizes, strata.counts(self.n), population.mean_error
        if population.covariates == 1:
            one_covariate(strata.padded, *design, self.bits.state["state"]["state"], jackknife, out)
        else:
            many_covariates(
                strata.table, *design, self.stratified_rows(strata), out[..., : self.size]
            )
        out[1:, 2] = out[1:, 2].clip(0)  # rounding, where the model fits exactly
        return out[..., : self.size]


def independent_seeds(seed: int, count: int) -> list[int]:
    require_whole("The seed", seed, 0, limits.SEED)
    return [int(word) for word in np.random.SeedSequence(seed).generate_state(count)]


def blocks(sizes: Sequence[int], replicates: int, seed: int) -> Iterator[Block]:
    for n in sizes:
        most = min(_BLOCK_DRAWS // n, _BLOCK_REPLICATES)
        for index, done in enumerate(range(0, replicates, most)):
            yield Block(seed, n, index, min(most, replicates - done))


def in_order(
    work: Callable[[Block], Result], jobs: Iterator[Block], threads: int | None = None
) -> Iterator[Result]:
    """Map over blocks on threads, with only a few under way, so that memory stays bounded."""
    threads = THREADS if threads is None else threads
    require_whole("The number of threads", threads, 1, 256)
    with ThreadPoolExecutor(threads) as pool:
        pending: deque[Future[Result]] = deque()
        for job in jobs:
            pending.append(pool.submit(work, job))
            if len(pending) > 4 * threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def run_campaigns(
    population: Population, n: int, replicates: int, seed: int, strata: Stratified | None = None
) -> Campaigns:
    """Every campaign's own result: the draws that `simulate` sums up for the same seed."""
    require_feasible(population, [n], replicates, seed)
    require_enough(n, len(strata.sizes) if strata else 1, population.covariates)
    jobs = blocks([n], replicates, seed)
    return joined(list(in_order(lambda block: block.run(population, strata), jobs)))


def run_changes(population: Population, n: int, replicates: int, seed: int) -> Changes:
    """The same for a change between two independent campaigns."""
    after = run_campaigns(population, n, replicates, seed)
    jobs = blocks([n], replicates, seed)
    return Changes(after, joined([block.earlier.run(population) for block in jobs]))


def require_feasible(
    population: Population, sizes: Sequence[int], replicates: int, seed: int
) -> None:
    require_whole("The number of replicates", replicates, 2, limits.REPLICATES)
    require_whole("The seed", seed, 0, limits.SEED)
    require_whole("The number of sample sizes", len(sizes), 1, 1000)
    smallest = population.covariates + 3
    for n in sizes:
        hint = "The variance is finite only with three more samples than covariates."
        require_whole("n", n, smallest, limits.SAMPLE_SIZE, hint if n < smallest else "")
    require_affordable(population.covariates, sizes, replicates, limits.DRAWS)


def require_enough(n: int, strata: int, covariates: int) -> None:
    if n < (fewest := fewest_samples(strata, covariates)):
        raise InputError(
            f"{strata:,} strata need {fewest:,} samples or more, and n is {n:,}. A standard error "
            "takes two samples in each stratum.",
            remedy="strata",
        )


def require_affordable(covariates: int, sizes: Sequence[int], replicates: int, most: int) -> None:
    if (draws := replicates * sum(sizes) * covariates) > most:
        raise InputError(
            f"Replicates times samples times covariates comes to {draws:,}, beyond the limit of "
            f"{most:,}. Use fewer replicates or a smaller n."
        )
