"""What an estimator returns, and the difference between two independent estimates."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from mrvcore.arrays import Floats
from mrvcore.errors import ModelError, require_choice, require_kind
from mrvcore.estimation.intervals import INTERVALS, Moments, skew_aware_margins
from mrvcore.estimation.theory import critical_value


@dataclass(frozen=True, eq=False)
class Estimate:
    """An estimated mean, or change in a mean, with its uncertainty.

    Attributes:
        mean: The estimate.
        standard_error: The square root of its estimated sampling variance.
        df: The degrees of freedom of its t interval.
        se_method: The name of the formula that gave the standard error.
        jackknife: The moments that the skew-aware interval needs. None where one point alone fixes
            a coefficient.

    >>> result = Estimate(mean=60, standard_error=2, df=39, se_method="linearized")
    >>> [round(end, 1) for end in result.confidence_interval(0.95)]
    [56.0, 64.0]
    """

    mean: float
    standard_error: float
    df: float
    se_method: str
    jackknife: Moments | None = field(default=None, kw_only=True, repr=False)

    def margin(self, level: float = 0.95) -> float:
        """Half the width of the t interval at this confidence `level`."""
        return critical_value(level, self.df) * self.standard_error

    def confidence_interval(
        self, level: float = 0.95, *, interval: str = "t"
    ) -> tuple[float, float]:
        """The lower and upper end of the two-sided interval.

        Args:
            level: The confidence level.
            interval: "t" is the mean ± Student's t at `df` times the standard error. "skew-aware"
                takes the jackknife's standard error, whatever `se_method` is, and moves the end on
                the long tail's side outwards.
        """
        require_choice("The interval", interval, INTERVALS)
        if interval == "t":
            return self.mean - self.margin(level), self.mean + self.margin(level)
        if self.jackknife is None:
            raise ModelError(
                "The skew-aware interval needs the jackknife, which this estimate does not have.",
                remedy="interval",
            )
        variance, third, df = self.jackknife
        below, above = skew_aware_margins(variance, third, critical_value(level, df))
        return self.mean - float(below), self.mean + float(above)


@dataclass(frozen=True, eq=False)
class Fit(Estimate):
    """An estimate from one sample, with the working model behind it, as `estimate` returns it.

    It has all that an `Estimate` has, and these besides.

    Attributes:
        slopes: One for each covariate. Separate slopes come stratum by stratum.
        weights: Each sample's calibrated weight w g. The regression estimate is Σ w g z.
        residuals: Each value less the working model's prediction.
        leverages: The diagonal of the fit's hat matrix.

    >>> from mrvcore import estimate
    >>> fit = estimate([52, 61, 58, 70], covariates=[0.4, 0.6, 0.5, 0.7], population_means=0.6)
    >>> fit.slopes.round().tolist(), fit.weights.round(2).tolist()
    ([57.0], [0.1, 0.3, 0.2, 0.4])
    """

    slopes: Floats
    weights: Floats = field(repr=False)
    residuals: Floats = field(repr=False)
    leverages: Floats = field(repr=False)


def difference(after: Estimate, before: Estimate) -> Estimate:
    """The change between two independent samples: their means subtract, and their variances add.

    For revisited points, estimate the mean of the differences instead.

    Args:
        after: The later estimate, or the project's change.
        before: The earlier estimate, or the control sites' change.

    Returns:
        An `Estimate` of `after` less `before`, with Welch-Satterthwaite degrees of freedom.

    >>> change = difference(Estimate(12, 3, 50, "linearized"), Estimate(10, 4, 50, "linearized"))
    >>> change.mean, change.standard_error, round(change.df)
    (2, 5.0, 93)
    """
    for estimate in (after, before):
        require_kind("Each side of a difference", estimate, Estimate)
    variance_after = after.standard_error**2
    variance_before = before.standard_error**2
    methods = after.se_method.split(" and ") + before.se_method.split(" and ")
    return Estimate(
        mean=after.mean - before.mean,
        standard_error=math.sqrt(variance_after + variance_before),
        df=float(welch_df(variance_after, after.df, variance_before, before.df)),
        se_method=" and ".join(dict.fromkeys(methods)),
        jackknife=_pooled(after.jackknife, before.jackknife),
    )


def _pooled(after: Moments | None, before: Moments | None) -> Moments | None:
    if after is None or before is None:
        return None
    df = float(welch_df(after.variance, after.df, before.variance, before.df))
    return Moments(after.variance + before.variance, after.third - before.third, df)


def welch_df(first: ArrayLike, first_df: ArrayLike, other: ArrayLike, df: ArrayLike) -> Floats:
    """The Welch-Satterthwaite degrees of freedom of the sum of two estimated variances.

    (V₁ + V₂)² / (V₁² / df₁ + V₂² / df₂),   with V₁ `first` and V₂ `other`
    """
    total = np.add(first, other, dtype=float)
    share = np.divide(first, total, out=np.full(total.shape, 0.5), where=total > 0)
    return np.asarray(1 / (share**2 / first_df + (1 - share) ** 2 / df))
