"""Bias, coverage and variance ratio, each with its Monte Carlo error."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from mrvcore.arrays import Floats
from mrvcore.simulation.replicates import ESTIMATORS, Campaigns


@dataclass(frozen=True)
class Performance:
    """How one estimator fared at one sample size. `mcse` is a Monte Carlo standard error."""

    variance: float  # of the population
    n: int
    estimator: str
    se_method: str
    replicates: int
    bias: float
    bias_mcse: float
    t_statistic: float
    p_value: float  # two-sided, against no bias
    coverage: float
    coverage_mcse: float
    missed_above: float  # the share of intervals wholly above the truth: these over-credit
    missed_below: float
    margin: float  # the mean half-width of the intervals
    mc_variance: float
    variance_ratio: float  # to HTE; lower is better
    variance_ratio_mcse: float

    @property
    def design_effect(self) -> float:
        """The variance over that of a simple random sample's plain mean, at the same n."""
        return self.mc_variance * self.n / self.variance

    @property
    def design_effect_mcse(self) -> float:
        """For estimates that are nearly normal."""
        return self.design_effect * math.sqrt(2 / (self.replicates - 1))

    def at_variance(self, variance: float) -> Self:
        """The same result for a rescaled population, which needs no new simulation."""
        scale = math.sqrt(variance / self.variance)
        return replace(
            self,
            variance=variance,
            bias=self.bias * scale,
            bias_mcse=self.bias_mcse * scale,
            margin=self.margin * scale,
            mc_variance=self.mc_variance * scale**2,
        )


def share_mcse(share: float, replicates: int) -> float:
    return math.sqrt(share * (1 - share) / replicates)


@dataclass(frozen=True, eq=False)
class Tally:
    """Running sums over campaigns, of a size that does not grow with their number."""

    n: int
    se_methods: tuple[str, ...]
    count: int
    sums: Floats  # [estimator]
    products: Floats  # [estimator, estimator]
    intervals: Floats  # [se method, misses above, misses below or summed margins, estimator]

    @classmethod
    def of(
        cls, campaigns: Campaigns, se_methods: tuple[str, ...], confidence: float, quantile: str
    ) -> Self:
        errors = campaigns.errors
        intervals = []
        for method in se_methods:
            margins = campaigns.margins(method, confidence, quantile)
            intervals.append(
                [(errors > margins).sum(1), (errors < -margins).sum(1), margins.sum(1)]
            )
        products = np.einsum("ik,jk->ij", errors, errors)
        count = errors.shape[1]
        return cls(campaigns.n, se_methods, count, errors.sum(1), products, np.array(intervals))

    def __add__(self, other: Self) -> Self:
        return replace(
            self,
            count=self.count + other.count,
            sums=self.sums + other.sums,
            products=self.products + other.products,
            intervals=self.intervals + other.intervals,
        )

    def performance(self, variance: float) -> list[Performance]:
        """A row for HTE, then one for each regression estimator and standard error."""
        regressions = [(k, m) for m in range(len(self.se_methods)) for k in (1, 2)]
        return [self._row(variance, k, m) for k, m in [(0, 0), *regressions]]

    def _row(self, variance: float, k: int, method: int) -> Performance:
        count, biases = self.count, self.sums / self.count
        covariance = (self.products - count * np.outer(biases, biases)) / (count - 1)
        own, plain = (max(float(covariance[j, j]), 1e-30 * variance) for j in (k, 0))
        unshared = max(1 - float(covariance[0, k]) ** 2 / (own * plain), 0) if k else 0
        bias, bias_mcse = float(biases[k]), math.sqrt(own / count)
        above, below, margin = (self.intervals[method, :, k] / count).tolist()
        coverage = (count - float(self.intervals[method, :2, k].sum())) / count
        return Performance(
            variance=variance,
            n=self.n,
            estimator=ESTIMATORS[k],
            se_method=self.se_methods[method] if k else "linearized",
            replicates=count,
            bias=bias,
            bias_mcse=bias_mcse,
            t_statistic=bias / bias_mcse,
            p_value=float(2 * special.stdtr(count - 1, -abs(bias / bias_mcse))),
            coverage=coverage,
            coverage_mcse=share_mcse(coverage, count),
            missed_above=above,
            missed_below=below,
            margin=margin,
            mc_variance=own,
            variance_ratio=own / plain,
            variance_ratio_mcse=2 * own / plain * math.sqrt(unshared / (count - 1)),
        )
