"""Learn: the land that the lessons share, and the numbers that each lesson speaks of."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from mrvcore.arrays import Floats, Mask
from mrvcore.simulation import Performance, Population
from mrvcore.simulation.campaigns.blocks import drawn_cells
from mrvcore.simulation.campaigns.running import run_campaigns
from mrvcore.simulation.experiments.lands import RunOptions, SyntheticLand
from mrvcore.simulation.studies import teaching

VARIANCE = 225.0
STANDARD_DEVIATION = math.sqrt(VARIANCE)
FIXED_N = 40  # in the lessons that have no slider for it
MAP_TOO_LOW = 10  # t C/ha, in the lesson on the correction
GAIN = 2.0  # t C/ha, between the two visits of the lesson on revisiting

_CAMPAIGNS = 10_000
_WRONG_MAP_CAMPAIGNS = 5000
_MOST_INTERVALS = 100


def lesson_population(r2: float) -> Population:
    return SyntheticLand(variance=VARIANCE, r2=r2).population


def standard_error(n: int) -> float:
    """Of the plain mean on the lessons' land: σ / √n."""
    return STANDARD_DEVIATION / math.sqrt(n)


@dataclass(frozen=True, eq=False)
class Estimates:
    """What one method made of many campaigns."""

    truth: float
    errors: Floats  # each estimate less the truth
    margins: Floats | None = None  # of their 95 % intervals, where a lesson shows those

    @property
    def values(self) -> Floats:
        return self.truth + self.errors

    @property
    def spread(self) -> float:
        """The standard deviation: the typical miss of an unbiased method."""
        return float(self.errors.std())

    @property
    def typical_miss(self) -> float:
        """The root mean squared error, which counts a bias too."""
        return math.sqrt(np.mean(self.errors**2))

    @property
    def mean_mcse(self) -> float:
        """The Monte Carlo standard error of the estimates' mean."""
        return self.spread / math.sqrt(len(self.errors))

    @property
    def mean_margin(self) -> float:
        assert self.margins is not None
        return float(self.margins.mean())

    @property
    def missed(self) -> Mask:
        """Whether each interval fails to hold the truth."""
        assert self.margins is not None
        return np.abs(self.errors) > self.margins

    @property
    def misses(self) -> int:
        return int(np.count_nonzero(self.missed))


def plain_means(population: Population, n: int, seeds: Iterable[int]) -> Estimates:
    """One campaign for each seed, so that earlier ones stay as more are drawn."""
    stock = population.stock
    means = np.array([stock[drawn_cells(population, n, None, seed)].mean() for seed in seeds])
    return Estimates(population.mean, means - population.mean)


def long_run(r2: float, n: int) -> tuple[Performance, Performance]:
    """The plain mean and the regression, over enough campaigns that luck hardly counts."""
    land = SyntheticLand(variance=VARIANCE, r2=r2)
    plain, regression, _ = land.simulate((n,), RunOptions(replicates=_CAMPAIGNS))
    return plain, regression


def repeated_intervals(
    population: Population, n: int, count: int, seed: int
) -> tuple[Estimates, Estimates]:
    """The plain mean and the regression in the first `count` of a hundred campaigns."""
    campaigns = run_campaigns(population, n, _MOST_INTERVALS, seed)
    plain_errors, regression_errors, _ = campaigns.errors[:, :count]
    plain_margins, regression_margins, _ = campaigns.margins("g-weight", 0.95)[:, :count]
    return (
        Estimates(population.mean, plain_errors, plain_margins),
        Estimates(population.mean, regression_errors, regression_margins),
    )


@dataclass(frozen=True, kw_only=True)
class MapDamage:
    bias: float  # added to every cell
    scale: float  # multiplies every cell
    spoiled: float  # the share of the pattern that noise replaces
    mixes_maps: bool  # the points are read from the damaged map, and the mean from the sound one


@dataclass(frozen=True, eq=False)
class DamagedMapResult:
    damage: MapDamage
    map_values: Floats
    r2: float
    plain: Estimates
    regression: Estimates

    @property
    def map_mean(self) -> float:
        return float(self.map_values.mean())


def use_damaged_map(population: Population, damage: MapDamage) -> DamagedMapResult:
    wrong = teaching.wrong_map(
        population,
        FIXED_N,
        bias=damage.bias,
        scale=damage.scale,
        spoiled=damage.spoiled,
        replicates=_WRONG_MAP_CAMPAIGNS,
        stated_mean=population.mean if damage.mixes_maps else None,
    )
    plain, regression = _plain_and_regression(population, wrong.campaigns.errors)
    return DamagedMapResult(damage, wrong.values, wrong.r2, plain, regression)


@dataclass(frozen=True, eq=False)
class StrataResult:
    strata: int
    neither: Estimates
    regression_alone: Estimates
    strata_alone: Estimates
    both: Estimates


def strata_and_regression(population: Population, strata: int) -> StrataResult:
    """The same map, used before the sampling, after it, or both."""
    simple, stratified = teaching.with_and_without_strata(
        population, FIXED_N, strata, replicates=_CAMPAIGNS
    )
    neither, regression_alone = _plain_and_regression(population, simple)
    strata_alone, both = _plain_and_regression(population, stratified)
    return StrataResult(strata, neither, regression_alone, strata_alone, both)


@dataclass(frozen=True, eq=False)
class RevisitResult:
    n: int
    later_stock: Floats  # in every cell
    new_points: Estimates  # of the gain
    same_points: Estimates


def revisit(population: Population, n: int, correlation: float) -> RevisitResult:
    again = teaching.remeasured(
        population, n, correlation=correlation, gain=GAIN, replicates=_CAMPAIGNS
    )
    new_points = Estimates(GAIN, again.new_points)
    same_points = Estimates(GAIN, again.same_points)
    return RevisitResult(n, again.later, new_points, same_points)


def _plain_and_regression(population: Population, errors: Floats) -> tuple[Estimates, Estimates]:
    plain, regression, _ = errors
    return Estimates(population.mean, plain), Estimates(population.mean, regression)
