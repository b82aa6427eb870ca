"""Many simulated campaigns' estimates and intervals, and the changes between pairs of them.

A "formula" names an interval: the skew-aware one, or a standard error with the t interval.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.estimation.intervals import skew_aware_margins
from mrvcore.estimation.results import welch_df
from mrvcore.estimation.theory import critical_value
from mrvcore.simulation.campaigns.strata import StratifiedCells
from mrvcore.simulation.engine import layout
from mrvcore.simulation.populations.population import Population

ESTIMATORS = ("HTE", "SRE-corr", "SRE-uncorr")
INDEPENDENT = "HTE-independent"  # the plain mean of fields' points, wrongly taken as independent
WITHOUT_SLOPE = ("HTE", INDEPENDENT, "naive")  # the last is a learner judged on its training points
SKEW_AWARE = "skew-aware"

_VARIANCE_ROWS = {"residual": 0, "g-weight": 1, "linearized": 1, "jackknife": 2, SKEW_AWARE: 2}


@dataclass(frozen=True, eq=False)
class Campaigns:
    """Some estimators on the same draws. Arrays are [estimator, campaign]."""

    n: int
    covariates: int
    errors: Floats  # the estimate less the truth
    variances: Floats  # [residual, g-weight or jackknife, estimator, campaign]
    strata: int | None = None  # with strata, the linearized variance replaces the g-weight one
    thirds: Floats | None = None  # the jackknife's third moment
    estimators: tuple[str, ...] = ESTIMATORS
    clusters: int | None = None  # with these too, the linearized variance replaces the g-weight one

    @classmethod
    def from_figures(
        cls,
        figures: Floats,
        n: int,
        population: Population,
        strata: StratifiedCells | None,
        *,
        jackknife: bool,
    ) -> Self:
        """The engine's figures, in the population's units."""
        errors = figures[:, layout.ESTIMATE] * math.sqrt(population.variance)
        variances = figures[:, layout.VARIANCES].swapaxes(0, 1) * population.variance
        thirds = None
        if jackknife:
            thirds = _third_moments(figures, variances[_VARIANCE_ROWS["jackknife"]])
        strata_count = None
        if strata is not None:
            strata_count = strata.design.strata
        return cls(n, population.covariates, errors, variances, strata_count, thirds)

    @property
    def df(self) -> list[int]:
        """Each estimator's degrees of freedom: points or clusters, less strata and any slopes."""
        return [self._df(estimator) for estimator in self.estimators]

    def _df(self, estimator: str) -> int:
        if estimator == INDEPENDENT:
            return self.n - 1
        plain = (self.clusters or self.n) - (self.strata or 1)
        if estimator in WITHOUT_SLOPE:
            return plain
        return plain - self.covariates

    def standard_errors(self, formula: str) -> Floats:
        """By this formula for the regression estimators. HTE has only one."""
        variances = self.variances[_VARIANCE_ROWS[formula]]
        is_simple = self.strata is None and self.clusters is None
        if formula == "linearized" and is_simple:
            over_g_weight = self.n / (self.n - 1)
            variances = variances * np.array([[1], [over_g_weight], [over_g_weight]])
        return np.asarray(np.sqrt(variances))

    def margins(self, se_method: str, confidence: float, quantile: str = "t") -> Floats:
        """Half the width of each symmetric interval."""
        below, _ = self.reach(se_method, confidence, quantile)
        return below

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
        """As for one campaign. The variances add up, and the degrees of freedom are Welch's."""
        variances_after = self.after.standard_errors(formula) ** 2
        variances_before = self.before.standard_errors(formula) ** 2
        df_factors = welch_df(variances_after, 1, variances_before, 1)
        critical = [
            _welch_critical_values(df, factors, confidence, quantile)
            for df, factors in zip(self.after.df, df_factors, strict=True)
        ]
        thirds = None
        if self.after.thirds is not None and self.before.thirds is not None:
            thirds = self.after.thirds - self.before.thirds
        standard_errors = np.sqrt(variances_after + variances_before)
        return _reach(formula, standard_errors, thirds, np.array(critical))


def joined(batches: Sequence[Campaigns]) -> Campaigns:
    """Campaigns that were run with the jackknife, end to end."""
    thirds = [batch.thirds for batch in batches if batch.thirds is not None]
    return replace(
        batches[0],
        errors=np.concatenate([batch.errors for batch in batches], axis=-1),
        variances=np.concatenate([batch.variances for batch in batches], axis=-1),
        thirds=np.concatenate(thirds, axis=-1),
    )


def _third_moments(figures: Floats, jackknife_variances: Floats) -> Floats:
    """Σu³ · (V / Σu²)^(3/2): the cubes of the terms u, once their squares add up to V."""
    squares = figures[:, layout.SQUARES]
    ratio = jackknife_variances.clip(0) / np.where(squares > 1e-20, squares, np.inf)
    return np.asarray(figures[:, layout.CUBES] * ratio * np.sqrt(ratio))


def _welch_critical_values(df: int, factors: Floats, confidence: float, quantile: str) -> Floats:
    """The critical values at df times each factor, which lies between 1 and 2.

    They are smooth in 1 / factor, so a short table stands in for a quantile of each campaign.
    """
    knots = np.linspace(0.5, 1, 65)
    at_knots = [critical_value(confidence, df / knot, quantile) for knot in knots]
    return np.asarray(np.interp(1 / factors, knots, at_knots))


def _reach(
    formula: str, standard_errors: Floats, thirds: Floats | None, critical: Floats
) -> tuple[Floats, Floats]:
    if formula != SKEW_AWARE:
        margins = critical * standard_errors
        return margins, margins
    assert thirds is not None, "the campaigns were run without the jackknife"
    return skew_aware_margins(standard_errors**2, thirds, critical)
