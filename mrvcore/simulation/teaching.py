"""The experiments behind the lessons: a single campaign, a wrong map, strata and a revisit."""

from dataclasses import dataclass, replace

import numpy as np

from mrvcore.arrays import Floats, Ints
from mrvcore.estimation import Fit, estimate
from mrvcore.simulation.campaigns import Campaigns
from mrvcore.simulation.comparison import drawn_cells
from mrvcore.simulation.designs import stratify
from mrvcore.simulation.fields import blend
from mrvcore.simulation.population import Population, resampled_population
from mrvcore.simulation.replicates import Block, run_campaigns


@dataclass(frozen=True, eq=False)
class Campaign:
    cells: Ints
    stock: Floats
    mapped: Floats
    plain: Fit
    regression: Fit


def one_campaign(population: Population, n: int, seed: int) -> Campaign:
    """A simple random sample, estimated both ways. The map must explain something."""
    cells = drawn_cells(population, n, None, seed)
    stock, mapped = population.stock[cells], population.mapped[cells]
    regression = estimate(stock, covariates=mapped, population_means=population.mean)
    return Campaign(cells, stock, mapped, estimate(stock), regression)


@dataclass(frozen=True, eq=False)
class WrongMap:
    values: Floats
    r2: float
    campaigns: Campaigns


def wrong_map(
    population: Population,
    n: int,
    *,
    bias: float,
    scale: float,
    spoiled: float,
    replicates: int,
    stated_mean: float | None = None,
) -> WrongMap:
    """Replace a share of the map's pattern by noise, multiply it and shift it; then use it.

    The regression corrects towards `stated_mean`, or else towards that map's own mean.
    """
    pattern = blend(population.table[:, 1], population.table[:, 2], 1 - spoiled)
    values = bias + scale * (population.mean + population.mapped.std() * pattern)
    misled = resampled_population(population.stock, values)
    if stated_mean is not None:
        misled = replace(misled, mean_error=float((stated_mean - values.mean()) / values.std()))
    return WrongMap(values, misled.r2, run_campaigns(misled, n, replicates, seed=1))


def with_and_without_strata(
    population: Population, n: int, strata: int, *, replicates: int
) -> tuple[Floats, Floats]:
    """The errors, as [estimator, replicate], of simple samples and of ones in map strata."""
    block, cut = Block(1, n, 0, replicates), stratify(population, "map-strata", strata)
    return block.run(population).errors, block.run(population, cut).errors


@dataclass(frozen=True, eq=False)
class Remeasured:
    """The errors of many estimates of a change, by the plain mean."""

    later: Floats  # the stock in every cell
    new_points: Floats
    same_points: Floats


def remeasured(
    population: Population, n: int, *, correlation: float, gain: float, replicates: int
) -> Remeasured:
    """The later stocks have the same variance, and this correlation with the earlier ones."""
    pattern = blend(population.table[:, 0], population.table[:, 2], correlation**2)
    before = population.stock
    later = population.mean + gain + np.sqrt(population.variance) * pattern

    def errors(values: Floats, seed: int) -> Floats:
        truth = resampled_population(values, population.table[:, 1])
        return np.asarray(run_campaigns(truth, n, replicates, seed).errors[0])

    return Remeasured(later, errors(later, 2) - errors(before, 1), errors(later - before, 1))
