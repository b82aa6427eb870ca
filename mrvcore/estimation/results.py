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
    """An estimated mean, or change in a mean, with its uncertainty."""

    mean: float
    standard_error: float
    df: float
    se_method: str
    # What the skew-aware interval needs. None where one point alone fixes a coefficient.
    jackknife: Moments | None = field(default=None, kw_only=True, repr=False)

    def margin(self, level: float = 0.95) -> float:
        """Half the width of the t interval."""
        return critical_value(level, self.df) * self.standard_error

    def confidence_interval(
        self, level: float = 0.95, *, interval: str = "t"
    ) -> tuple[float, float]:
        """The two-sided interval.

        "t" is Student's at `df`. "skew-aware" takes the jackknife's standard error, whatever
        `se_method` is, and moves the end on the long tail's side outwards.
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
    """An estimate from one sample, with the working model behind it."""

    slopes: Floats  # one per covariate; with separate slopes, stratum by stratum
    weights: Floats = field(repr=False)  # design weight times g
    residuals: Floats = field(repr=False)
    leverages: Floats = field(repr=False)


def difference(after: Estimate, before: Estimate) -> Estimate:
    """`after` less `before`, for independent samples: variances add, df is Welch-Satterthwaite's.

    For revisited points, estimate the mean of the differences instead.

    >>> difference(Estimate(12, 3, 50, "linearized"), Estimate(10, 4, 50, "linearized")).mean
    2
    """
    for estimate in (after, before):
        require_kind("Each side of a difference", estimate, Estimate)
    variances = after.standard_error**2, before.standard_error**2
    df = welch_df(variances[0], after.df, variances[1], before.df)
    methods = f"{after.se_method} and {before.se_method}".split(" and ")
    method = " and ".join(dict.fromkeys(methods))
    mean, pooled = after.mean - before.mean, _pooled(after.jackknife, before.jackknife)
    return Estimate(mean, math.sqrt(sum(variances)), float(df), method, jackknife=pooled)


def _pooled(after: Moments | None, before: Moments | None) -> Moments | None:
    if after is None or before is None:
        return None
    df = float(welch_df(after.variance, after.df, before.variance, before.df))
    return Moments(after.variance + before.variance, after.third - before.third, df)


def welch_df(first: ArrayLike, first_df: ArrayLike, other: ArrayLike, df: ArrayLike) -> Floats:
    """Degrees of freedom of the sum of two estimated variances, `first` and `other`."""
    total = np.add(first, other, dtype=float)
    share = np.divide(first, total, out=np.full(total.shape, 0.5), where=total > 0)
    return np.asarray(1 / (share**2 / first_df + (1 - share) ** 2 / df))
