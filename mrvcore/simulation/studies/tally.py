"""Running sums over campaigns, from which their performance follows."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from mrvcore.arrays import Floats, Ints
from mrvcore.simulation.campaigns.results import (
    INDEPENDENT,
    SKEW_AWARE,
    WITHOUT_SLOPE,
    Campaigns,
    Changes,
)
from mrvcore.simulation.studies.performance import Performance

_PLAIN = 0  # the first estimator is HTE


@dataclass(frozen=True, eq=False)
class Tally:
    """Sums that can be added block by block, so that memory does not grow with the replicates."""

    n: int
    estimators: tuple[str, ...]
    formulas: tuple[str, ...]
    change: bool
    replicates: int
    errors: Floats  # [estimator]
    error_products: Floats  # [estimator, estimator]
    misses_above: Ints  # [formula, estimator], as are the next two
    misses_below: Ints
    margins: Floats

    @classmethod
    def of(
        cls,
        campaigns: Campaigns | Changes,
        formulas: tuple[str, ...],
        confidence: float,
        quantile: str,
    ) -> Self:
        errors = campaigns.errors
        misses_above = []
        misses_below = []
        margins = []
        for formula in formulas:
            below, above = campaigns.reach(formula, confidence, quantile)
            misses_above.append((errors > below).sum(axis=1))
            misses_below.append((errors < -above).sum(axis=1))
            margins.append((below.sum(axis=1) + above.sum(axis=1)) / 2)
        return cls(
            n=campaigns.n,
            estimators=campaigns.estimators,
            formulas=formulas,
            change=isinstance(campaigns, Changes),
            replicates=errors.shape[1],
            errors=errors.sum(axis=1),
            error_products=np.einsum("ik,jk->ij", errors, errors),
            misses_above=np.array(misses_above),
            misses_below=np.array(misses_below),
            margins=np.array(margins),
        )

    def __add__(self, other: Self) -> Self:
        return replace(
            self,
            replicates=self.replicates + other.replicates,
            errors=self.errors + other.errors,
            error_products=self.error_products + other.error_products,
            misses_above=self.misses_above + other.misses_above,
            misses_below=self.misses_below + other.misses_below,
            margins=self.margins + other.margins,
        )

    def performance(self, variance: float) -> list[Performance]:
        """A row for each formula and estimator, on a population with this variance."""
        rows = []
        for formula in self.formulas:
            # A plain mean has a single standard error, and so a single t interval.
            repeats_plain_row = formula not in (self.formulas[0], SKEW_AWARE)
            for estimator, name in enumerate(self.estimators):
                if name in ("HTE", INDEPENDENT) and repeats_plain_row:
                    continue
                rows.append(self._row(variance, estimator, formula))
        return rows

    def _row(self, variance: float, estimator: int, formula: str) -> Performance:
        """Over R replicates, the Monte Carlo errors are:

            bias             √(V / R), with V the variance of the estimates
            coverage c       √(c (1 - c) / R)
            variance ratio   2 (V / V₀) √((1 - ρ²) / (R - 1))

        The last is the delta method for normal estimates. V₀ is the plain mean's variance, and ρ
        the correlation between the two estimators.
        """
        replicates = self.replicates
        biases = self.errors / replicates
        centred_products = self.error_products - replicates * np.outer(biases, biases)
        covariance = centred_products / (replicates - 1)

        least_variance = 1e-30 * variance  # an exact fit must not divide by zero
        mc_variance = max(float(covariance[estimator, estimator]), least_variance)
        plain_variance = max(float(covariance[_PLAIN, _PLAIN]), least_variance)
        unshared = 0.0  # 1 - ρ²
        if estimator != _PLAIN:
            rho_squared = float(covariance[_PLAIN, estimator]) ** 2 / (mc_variance * plain_variance)
            unshared = max(1 - rho_squared, 0)
        variance_ratio = mc_variance / plain_variance

        bias = float(biases[estimator])
        bias_mcse = math.sqrt(mc_variance / replicates)
        t_statistic = bias / bias_mcse

        position = (self.formulas.index(formula), estimator)
        misses_above = int(self.misses_above[position])
        misses_below = int(self.misses_below[position])
        coverage = (replicates - misses_above - misses_below) / replicates

        name = self.estimators[estimator]
        return Performance(
            variance=variance,
            n=self.n,
            estimator=name,
            se_method=_se_method(name, formula),
            interval=SKEW_AWARE if formula == SKEW_AWARE else "t",
            change=self.change,
            replicates=replicates,
            bias=bias,
            bias_mcse=bias_mcse,
            t_statistic=t_statistic,
            p_value=float(2 * special.stdtr(replicates - 1, -abs(t_statistic))),
            coverage=coverage,
            coverage_mcse=math.sqrt(coverage * (1 - coverage) / replicates),
            missed_above=misses_above / replicates,
            missed_below=misses_below / replicates,
            margin=float(self.margins[position]) / replicates,
            mc_variance=mc_variance,
            variance_ratio=variance_ratio,
            variance_ratio_mcse=2 * variance_ratio * math.sqrt(unshared / (replicates - 1)),
        )


def _se_method(estimator: str, formula: str) -> str:
    if formula == SKEW_AWARE:
        return "jackknife"
    if estimator in WITHOUT_SLOPE:
        return "linearized"
    return formula
