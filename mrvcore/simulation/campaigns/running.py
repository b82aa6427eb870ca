"""All the blocks of a run, on threads."""

import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from mrvcore import limits
from mrvcore.errors import require_whole
from mrvcore.simulation.campaigns.blocks import Block, blocks
from mrvcore.simulation.campaigns.checks import require_feasible
from mrvcore.simulation.campaigns.results import Campaigns, Changes, joined
from mrvcore.simulation.populations.population import Population

THREADS = min(os.cpu_count() or 1, 8)
_BLOCKS_PER_THREAD = 4  # under way at any time

Result = TypeVar("Result")


def run_campaigns(population: Population, n: int, replicates: int, seed: int) -> Campaigns:
    """The result of each simple random sample that `simulate` sums up for the same seed."""
    require_feasible(population, [n], replicates, seed)
    results = in_order(lambda block: block.run(population), blocks([n], replicates, seed))
    return joined(list(results))


def run_changes(population: Population, n: int, replicates: int, seed: int) -> Changes:
    """The same for a change between two independent campaigns."""
    after = run_campaigns(population, n, replicates, seed)
    before = joined([block.earlier.run(population) for block in blocks([n], replicates, seed)])
    return Changes(after, before)


def in_order(
    work: Callable[[Block], Result], jobs: Iterator[Block], threads: int | None = None
) -> Iterator[Result]:
    """Map over blocks on threads, with only a few under way, so that memory stays bounded."""
    if threads is None:
        threads = THREADS
    require_whole("The number of threads", threads, 1, 256)
    with ThreadPoolExecutor(threads) as pool:
        pending: deque[Future[Result]] = deque()
        for job in jobs:
            pending.append(pool.submit(work, job))
            if len(pending) > _BLOCKS_PER_THREAD * threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def independent_seeds(seed: int, count: int) -> list[int]:
    """Seeds for several runs that must share no random numbers."""
    require_whole("The seed", seed, 0, limits.SEED)
    return [int(word) for word in np.random.SeedSequence(seed).generate_state(count)]
