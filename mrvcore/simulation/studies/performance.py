"""How an estimator performed: bias, coverage and variance, each with its Monte Carlo error."""

import math
from dataclasses import dataclass, replace
from typing import Self

from mrvcore.simulation.campaigns.results import SKEW_AWARE


def formula_name(interval: str, se_method: str) -> str:
    """What an interval is known by: its standard error, unless it is the skew-aware one."""
    if interval == SKEW_AWARE:
        return SKEW_AWARE
    return se_method


@dataclass(frozen=True)
class Performance:
    """How one estimator fared at one sample size. `simulate` returns a list of these.

    A name that ends in `mcse` is the Monte Carlo standard error of the figure before it.

    Attributes:
        variance: The variance of the population's stocks.
        n: The sample size.
        estimator: "HTE" is the plain mean. "SRE-corr" is the regression on the map, and
            "SRE-uncorr" that on a useless covariate. A learner adds "learned" and "naive".
            Fields add "HTE-independent": the plain mean, with its points taken as independent.
        se_method: The formula of the standard error.
        replicates: The number of simulated campaigns.
        bias: The mean of the estimates, less the truth.
        bias_mcse: Its Monte Carlo error.
        t_statistic: The bias over its Monte Carlo error.
        p_value: Of the two-sided t test against no bias.
        coverage: The share of the intervals that hold the truth.
        coverage_mcse: Its Monte Carlo error.
        missed_above: The share that lie wholly above the truth. These over-credit.
        missed_below: The share that lie wholly below it.
        margin: The mean half-width of the intervals.
        mc_variance: The variance of the estimates.
        variance_ratio: That variance over the plain mean's, on the same draws. Lower is better.
        variance_ratio_mcse: Its Monte Carlo error.
        interval: "t" or "skew-aware".
        change: Whether the estimate is the difference between two campaigns.

    >>> from mrvcore.simulation import make_population, simulate
    >>> plain, regression, useless = simulate(make_population(900, 0.3), [100])
    >>> regression.estimator, round(regression.coverage, 2), round(regression.design_effect, 1)
    ('SRE-corr', 0.95, 0.7)
    """

    variance: float
    n: int
    estimator: str
    se_method: str
    replicates: int
    bias: float
    bias_mcse: float
    t_statistic: float
    p_value: float
    coverage: float
    coverage_mcse: float
    missed_above: float
    missed_below: float
    margin: float
    mc_variance: float
    variance_ratio: float
    variance_ratio_mcse: float
    interval: str = "t"
    change: bool = False

    @property
    def formula(self) -> str:
        """The name of the standard error, or of the skew-aware interval."""
        return formula_name(self.interval, self.se_method)

    @property
    def design_effect(self) -> float:
        """The variance over that of a simple random sample's plain mean, which is σ² / n.

        A change between two such samples has twice that variance.
        """
        ratio = self.mc_variance * self.n / self.variance
        if self.change:
            return ratio / 2
        return ratio

    @property
    def design_effect_mcse(self) -> float:
        """The design effect times √(2 / (R - 1)), for R estimates that are nearly normal."""
        return self.design_effect * math.sqrt(2 / (self.replicates - 1))

    def at_variance(self, variance: float) -> Self:
        """The same result for a population with this variance. It needs no new simulation."""
        scale = math.sqrt(variance / self.variance)
        return replace(
            self,
            variance=variance,
            bias=self.bias * scale,
            bias_mcse=self.bias_mcse * scale,
            margin=self.margin * scale,
            mc_variance=self.mc_variance * scale**2,
        )
