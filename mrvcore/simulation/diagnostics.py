"""Bias, coverage and variance ratio, each with its Monte Carlo error."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from mrvcore.arrays import Floats
from mrvcore.simulation.campaigns import SKEW_AWARE, WITHOUT_SLOPE, Campaigns, Changes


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
    interval: str = "t"
    change: bool = False  # whether it is of the difference between two campaigns

    @property
    def formula(self) -> str:
        """The name of the standard error, or of the skew-aware interval."""
        return SKEW_AWARE if self.interval == SKEW_AWARE else self.se_method

    @property
    def design_effect(self) -> float:
        """The variance over that of a simple random sample's plain mean, at the same n."""
        return self.mc_variance * self.n / self.variance / (2 if self.change else 1)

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
    estimators: tuple[str, ...]  # the first is HTE
    formulas: tuple[str, ...]
    change: bool
    count: int
    sums: Floats  # [estimator]
    products: Floats  # [estimator, estimator]
    intervals: Floats  # [formula, misses above, misses below or summed margins, estimator]

    @classmethod
    def of(
        cls,
        campaigns: Campaigns | Changes,
        formulas: tuple[str, ...],
        confidence: float,
        quantile: str,
    ) -> Self:
        errors, change = campaigns.errors, isinstance(campaigns, Changes)
        intervals = []
        for formula in formulas:
            below, above = campaigns.reach(formula, confidence, quantile)
            margins = (below.sum(1) + above.sum(1)) / 2
            intervals.append([(errors > below).sum(1), (errors < -above).sum(1), margins])
        sums = errors.sum(1), np.einsum("ik,jk->ij", errors, errors), np.array(intervals)
        return cls(campaigns.n, campaigns.estimators, formulas, change, errors.shape[1], *sums)

    def __add__(self, other: Self) -> Self:
        return replace(
            self,
            count=self.count + other.count,
            sums=self.sums + other.sums,
            products=self.products + other.products,
            intervals=self.intervals + other.intervals,
        )

    def performance(self, variance: float) -> list[Performance]:
        """A row for each estimator and formula. HTE has one standard error, so one t interval."""
        return [
            self._row(variance, k, m)
            for m, formula in enumerate(self.formulas)
            for k in range(0 if m == 0 or formula == SKEW_AWARE else 1, len(self.estimators))
        ]

    def _row(self, variance: float, k: int, method: int) -> Performance:
        count, biases = self.count, self.sums / self.count
        covariance = (self.products - count * np.outer(biases, biases)) / (count - 1)
        own, plain = (max(float(covariance[j, j]), 1e-30 * variance) for j in (k, 0))
        unshared = max(1 - float(covariance[0, k]) ** 2 / (own * plain), 0) if k else 0
        bias, bias_mcse = float(biases[k]), math.sqrt(own / count)
        above, below, margin = (self.intervals[method, :, k] / count).tolist()
        coverage = (count - float(self.intervals[method, :2, k].sum())) / count
        skew_aware = self.formulas[method] == SKEW_AWARE
        se_method = "linearized" if self.estimators[k] in WITHOUT_SLOPE else self.formulas[method]
        return Performance(
            variance=variance,
            n=self.n,
            estimator=self.estimators[k],
            se_method="jackknife" if skew_aware else se_method,
            interval=SKEW_AWARE if skew_aware else "t",
            change=self.change,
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
