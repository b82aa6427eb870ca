"""The simulations behind the lessons: a single campaign, a wrong map, strata and a revisit."""

from dataclasses import dataclass, replace

import numpy as np

from mrvcore.arrays import Floats, Ints
from mrvcore.estimation import Fit, estimate
from mrvcore.sampling.design import SurveyDesign
from mrvcore.simulation.campaigns.blocks import Block, drawn_cells
from mrvcore.simulation.campaigns.results import Campaigns
from mrvcore.simulation.campaigns.running import run_campaigns
from mrvcore.simulation.campaigns.strata import stratify
from mrvcore.simulation.engine.layout import PLAIN
from mrvcore.simulation.populations.moments import blend
from mrvcore.simulation.populations.population import MAP, STOCK, USELESS, Population
from mrvcore.simulation.populations.resampled import resampled_population


@dataclass(frozen=True, eq=False)
class ExampleCampaign:
    cells: Ints
    stock: Floats
    mapped: Floats
    plain: Fit
    regression: Fit


def one_campaign(population: Population, n: int, seed: int) -> ExampleCampaign:
    """A simple random sample, estimated both ways. The map must explain something."""
    cells = drawn_cells(population, n, None, seed)
    stock = population.stock[cells]
    mapped = population.mapped[cells]
    regression = estimate(stock, covariates=mapped, population_means=population.mean)
    return ExampleCampaign(cells, stock, mapped, estimate(stock), regression)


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
    pattern = blend(population.table[:, MAP], population.table[:, USELESS], 1 - spoiled)
    values = bias + scale * (population.mean + population.mapped.std() * pattern)
    misled = resampled_population(population.stock, values)
    if stated_mean is not None:
        mean_error = (stated_mean - values.mean()) / values.std()
        misled = replace(misled, mean_error=float(mean_error))
    return WrongMap(values, misled.r2, run_campaigns(misled, n, replicates, seed=1))


def with_and_without_strata(
    population: Population, n: int, strata: int, *, replicates: int
) -> tuple[Floats, Floats]:
    """The errors, as [estimator, replicate], of simple samples and of ones in map strata."""
    block = Block(seed=1, n=n, index=0, size=replicates)
    map_strata = stratify(population, SurveyDesign(stratification="map", strata=strata))
    return block.run(population).errors, block.run(population, map_strata).errors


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
    pattern = blend(population.table[:, STOCK], population.table[:, USELESS], correlation**2)
    earlier = population.stock
    later = population.mean + gain + np.sqrt(population.variance) * pattern

    def errors(values: Floats, seed: int) -> Floats:
        truth = resampled_population(values, population.table[:, MAP])
        return np.asarray(run_campaigns(truth, n, replicates, seed).errors[PLAIN])

    new_points = errors(later, seed=2) - errors(earlier, seed=1)
    same_points = errors(later - earlier, seed=1)
    return Remeasured(later, new_points, same_points)
