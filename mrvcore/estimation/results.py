"""What an estimator returns, and the difference between two independent estimates."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from mrvcore.arrays import Floats
from mrvcore.errors import require_kind
from mrvcore.estimation.theory import critical_value


@dataclass(frozen=True, eq=False)
class Estimate:
    """An estimated mean, or change in a mean, with its uncertainty."""

    mean: float
    standard_error: float
    df: float
    se_method: str

    def margin(self, level: float = 0.95) -> float:
        """Half the width of the confidence interval."""
        return critical_value(level, self.df) * self.standard_error

    def confidence_interval(self, level: float = 0.95) -> tuple[float, float]:
        """The two-sided interval from Student's t at `df`."""
        return self.mean - self.margin(level), self.mean + self.margin(level)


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
    return Estimate(after.mean - before.mean, math.sqrt(sum(variances)), float(df), method)


def welch_df(first: ArrayLike, first_df: ArrayLike, other: ArrayLike, df: ArrayLike) -> Floats:
    """Degrees of freedom of the sum of two estimated variances, `first` and `other`."""
    total = np.add(first, other, dtype=float)
    share = np.divide(first, total, out=np.full(total.shape, 0.5), where=total > 0)
    return np.asarray(1 / (share**2 / first_df + (1 - share) ** 2 / df))
