"""The experiments behind the lessons: a single campaign, and a map that is made wrong."""

from dataclasses import dataclass

import numpy as np

from mrvcore.arrays import Floats, Ints
from mrvcore.estimation import Fit, estimate
from mrvcore.simulation.fields import blend
from mrvcore.simulation.population import Population, resampled_population
from mrvcore.simulation.replicates import Block, Campaigns, run_campaigns


@dataclass(frozen=True, eq=False)
class Campaign:
    cells: Ints
    stock: Floats
    mapped: Floats
    plain: Fit
    regression: Fit


def one_campaign(population: Population, n: int, seed: int) -> Campaign:
    """A simple random sample, estimated both ways. The map must explain something."""
    cells = Block(seed, n, 0, 1).draws(len(population.table))[0].astype(np.int64)
    stock, mapped = population.stock[cells], population.mapped[cells]
    regression = estimate(stock, covariates=mapped, population_means=population.mean)
    return Campaign(cells, stock, mapped, estimate(stock), regression)


@dataclass(frozen=True, eq=False)
class WrongMap:
    values: Floats
    r2: float
    campaigns: Campaigns


def wrong_map(
    population: Population, n: int, *, bias: float, scale: float, spoiled: float, replicates: int
) -> WrongMap:
    """Replace a share of the map's pattern by noise, multiply it and shift it; then use it."""
    pattern = blend(population.table[:, 1], population.table[:, 2], 1 - spoiled)
    values = bias + scale * (population.mean + population.mapped.std() * pattern)
    misled = resampled_population(population.stock, values)
    return WrongMap(values, misled.r2, run_campaigns(misled, n, replicates, seed=1))
