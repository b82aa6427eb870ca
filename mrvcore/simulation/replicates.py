"""Repeated campaigns on a population, in blocks that any thread can compute alone."""

import math
import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from mrvcore import limits
from mrvcore.arrays import Floats
from mrvcore.errors import InputError, require_whole
from mrvcore.estimation.theory import critical_value
from mrvcore.simulation.population import Population

ESTIMATORS = ("HTE", "SRE-corr", "SRE-uncorr")
THREADS = min(os.cpu_count() or 1, 8)

# Seeded results depend on these two, and on nothing about the machine.
_BLOCK_DRAWS, _BLOCK_REPLICATES = 2_000_000, 10_000

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Campaigns:
    """The three estimators on the same draws. Arrays are [estimator, campaign]."""

    n: int
    covariates: int
    errors: Floats  # the estimate less the truth
    variances: Floats  # [residual, g-weight or jackknife, estimator, campaign]

    @property
    def df(self) -> list[int]:
        return [self.n - 1, *[self.n - 1 - self.covariates] * 2]

    def standard_errors(self, se_method: str) -> Floats:
        """By this method for the regression estimators. HTE has only one."""
        variances = self.variances[{"residual": 0, "jackknife": 2}.get(se_method, 1)]
        if se_method == "linearized":
            factor = self.n / (self.n - 1)
            variances = variances * np.array([[1], [factor], [factor]])
        return np.asarray(np.sqrt(variances))

    def margins(self, se_method: str, confidence: float, quantile: str = "t") -> Floats:
        """Half the width of each confidence interval."""
        critical = np.array([[critical_value(confidence, df, quantile)] for df in self.df])
        return np.asarray(critical * self.standard_errors(se_method))


@dataclass(frozen=True)
class Block:
    """Some replicates of one sample size, with a random stream of their own."""

    seed: int
    n: int
    index: int
    size: int

    def draws(self, cells: int) -> NDArray[np.unsignedinteger[Any]]:
        """Cell numbers drawn with replacement, a row per replicate."""
        bits = np.random.SFC64([self.seed, 2, self.n, self.index])
        shape, count = (self.size, self.n), self.size * self.n
        if cells == 2**16:  # every 16 random bits are a cell
            from mrvcore.simulation.kernels import fill_random

            words = np.empty(count // 4 + 1, dtype=np.uint64)
            fill_random(bits.state["state"]["state"], words)
            return words.view(np.uint16)[:count].reshape(shape)
        return np.random.Generator(bits).integers(cells, size=shape, dtype=np.uint32)

    def run(self, population: Population, *, jackknife: bool = True) -> Campaigns:
        from mrvcore.simulation import kernels  # Numba is slow to import

        kernel = kernels.one_covariate if population.covariates == 1 else kernels.many_covariates
        out = np.empty((len(ESTIMATORS), 4, self.size))
        draws = self.draws(len(population.table))
        kernel(population.table, population.mean_error, draws, jackknife, out)
        errors = out[:, 0] * math.sqrt(population.variance)
        variances = out[:, 1:].swapaxes(0, 1) * population.variance
        return Campaigns(self.n, population.covariates, errors, variances)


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


def run_campaigns(population: Population, n: int, replicates: int, seed: int) -> Campaigns:
    """Every campaign's own result: the draws that `simulate` sums up for the same seed."""
    require_feasible(population, [n], replicates, seed)
    parts = list(in_order(lambda block: block.run(population), blocks([n], replicates, seed)))
    errors = np.concatenate([part.errors for part in parts], axis=-1)
    variances = np.concatenate([part.variances for part in parts], axis=-1)
    return Campaigns(n, population.covariates, errors, variances)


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


def require_affordable(covariates: int, sizes: Sequence[int], replicates: int, most: int) -> None:
    if (draws := replicates * sum(sizes) * covariates) > most:
        raise InputError(
            f"Replicates times samples times covariates comes to {draws:,}, beyond the limit of "
            f"{most:,}. Use fewer replicates or a smaller n."
        )
