"""Many simulated campaigns' estimates and intervals, and the changes between pairs of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.estimation.intervals import skew_aware_margins
from mrvcore.estimation.results import welch_df
from mrvcore.estimation.theory import critical_value
from mrvcore.simulation.population import Population

ESTIMATORS = ("HTE", "SRE-corr", "SRE-uncorr")
WITHOUT_SLOPE = ("HTE", "naive")  # the second is a learner judged on its own training points
QUANTITIES = 6  # that a kernel writes for each estimator
SKEW_AWARE = "skew-aware"  # a formula is this interval, or a standard error with the t interval


@dataclass(frozen=True, eq=False)
class Campaigns:
    """Three estimators on the same draws. Arrays are [estimator, campaign]."""

    n: int
    covariates: int
    errors: Floats  # the estimate less the truth
    variances: Floats  # [residual, g-weight or jackknife, estimator, campaign]
    strata: int | None = None  # with strata, the linearized variance replaces the g-weight one
    thirds: Floats | None = None  # the jackknife's third moment
    estimators: tuple[str, ...] = ESTIMATORS

    @classmethod
    def from_kernel(
        cls, out: Floats, n: int, population: Population, strata: int | None, *, jackknife: bool
    ) -> Self:
        errors = out[:, 0] * math.sqrt(population.variance)
        variances, thirds = out[:, 1:4].swapaxes(0, 1) * population.variance, None
        if jackknife:
            stretch = variances[2].clip(0) / np.where(out[:, 4] > 1e-20, out[:, 4], np.inf)
            thirds = out[:, 5] * stretch * np.sqrt(stretch)
        return cls(n, population.covariates, errors, variances, strata, thirds)

    @property
    def df(self) -> list[int]:
        plain = self.n - (self.strata or 1)
        return [plain - self.covariates * (name not in WITHOUT_SLOPE) for name in self.estimators]

    def standard_errors(self, formula: str) -> Floats:
        """By this formula for the regression estimators. HTE has only one."""
        variances = self.variances[{"residual": 0, "jackknife": 2, SKEW_AWARE: 2}.get(formula, 1)]
        if formula == "linearized" and not self.strata:
            factor = self.n / (self.n - 1)
            variances = variances * np.array([[1], [factor], [factor]])
        return np.asarray(np.sqrt(variances))

    def margins(self, se_method: str, confidence: float, quantile: str = "t") -> Floats:
        """Half the width of each symmetric interval."""
        return self.reach(se_method, confidence, quantile)[0]

    def reach(self, formula: str, confidence: float, quantile: str = "t") -> tuple[Floats, Floats]:
        """How far each interval reaches below its estimate, and above it."""
        critical = np.array([[critical_value(confidence, df, quantile)] for df in self.df])
        return _reach(formula, self.standard_errors(formula), self.thirds, critical)


@dataclass(frozen=True, eq=False)
class Changes:
    """Differences between two independent campaigns of the same size and design."""

    after: Campaigns
    before: Campaigns

    @property
    def n(self) -> int:
        return self.after.n

    @property
    def estimators(self) -> tuple[str, ...]:
        return self.after.estimators

    @property
    def errors(self) -> Floats:
        return self.after.errors - self.before.errors

    def reach(self, formula: str, confidence: float, quantile: str = "t") -> tuple[Floats, Floats]:
        later, earlier = (side.standard_errors(formula) ** 2 for side in (self.after, self.before))
        # Welch's df lies between one campaign's and twice that. Its quantile is smooth in 1/df.
        inverse, knots = 1 / welch_df(later, 1, earlier, 1), np.linspace(0.5, 1, 65)
        critical = [
            np.interp(row, knots, [critical_value(confidence, df / k, quantile) for k in knots])
            for row, df in zip(inverse, self.after.df, strict=True)
        ]
        thirds = None
        if self.after.thirds is not None and self.before.thirds is not None:
            thirds = self.after.thirds - self.before.thirds
        return _reach(formula, np.sqrt(later + earlier), thirds, np.array(critical))


def _reach(
    formula: str, errors: Floats, thirds: Floats | None, critical: Floats
) -> tuple[Floats, Floats]:
    if formula != SKEW_AWARE:
        margins = critical * errors
        return margins, margins
    assert thirds is not None, "the campaigns were run without the jackknife"
    return skew_aware_margins(errors**2, thirds, critical)


def joined(parts: Sequence[Campaigns]) -> Campaigns:
    """Campaigns that were run with the jackknife, end to end."""
    errors, variances, thirds = (
        np.concatenate([getattr(part, name) for part in parts], axis=-1)
        for name in ("errors", "variances", "thirds")
    )
    return replace(parts[0], errors=errors, variances=variances, thirds=thirds)
