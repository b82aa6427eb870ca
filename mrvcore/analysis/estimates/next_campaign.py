"""What a result tells the planning of the next campaign: variance, r², and the mix of scans."""

from dataclasses import dataclass
from statistics import fmean

import numpy as np
import pandas as pd

from mrvcore.analysis.estimates.fitting import FittedSample, residual_variance
from mrvcore.analysis.estimates.result import Analysis
from mrvcore.economics.assumptions.scenario import INPUTS
from mrvcore.estimation import cheapest_mix, estimate
from mrvcore.estimation.scans import Mix
from mrvcore.estimation.theory import r2_interval

_HIGHEST_R2 = 0.999


@dataclass(frozen=True)
class Measured:
    """Inputs for the planning pages, as one analysis measured them."""

    inputs: dict[str, float | int | str]  # by their names in a Scenario
    r2_range: tuple[float, float] | None  # 95 %, for the r² that matters under the design


def measured(analysis: Analysis) -> Measured:
    """With strata, variance and r² are within strata: the next campaign is taken to keep them."""
    numbers = _variance_and_r2(analysis)
    numbers["variance"] *= analysis.read.scale.total_factor**2
    if analysis.area:
        numbers["area"] = analysis.area
    inputs: dict[str, float | int | str] = {
        name: _as_input(name, value) for name, value in numbers.items()
    }
    samples_per_campaign = analysis.n // len(analysis.project)
    inputs["n"] = max(samples_per_campaign, int(INPUTS["n"].low))
    strata = analysis.project[0].stratum_count
    if strata > 1:
        inputs["strata"] = min(strata, int(INPUTS["strata"].high))
        inputs["strata_r2"] = 0.0  # their gain is already in the variance
    inputs["design"] = "paired" if analysis.is_paired else "independent"
    return Measured(inputs, _r2_range(analysis.project, analysis.assisted))


def next_mix(analysis: Analysis) -> Mix | None:
    """The cheapest scans and lab samples that give a campaign this campaign's precision."""
    design = analysis.request.sampling
    if not design.two_phase or analysis.is_mismatched:
        return None
    fitted = analysis.project[-1]
    estimator = analysis.assisted
    r2 = fitted.r2(estimator)
    if r2 is None or not analysis.equivalent_n(estimator):
        return None
    return cheapest_mix(
        fitted.residual_variance("hte"),
        min(r2, _HIGHEST_R2),
        fitted.fits[estimator].standard_error,
        scan_cost=design.scan_cost,
        lab_cost=design.lab_cost,
        covariates=len(fitted.terms),
    )


def _variance_and_r2(analysis: Analysis) -> dict[str, float]:
    """At revisited points, Var(difference) = 2 · Var(stock) · (1 - correlation)."""
    samples = analysis.project
    variance = fmean(fitted.residual_variance("hte") for fitted in samples)
    numbers = {"variance": variance}
    if analysis.assisted in analysis.estimates:
        name = "r2_change" if analysis.is_paired else "r2"
        numbers[name] = _mean_r2(samples, analysis.assisted)
    before = samples[0].sample.before
    if before is not None:
        stock_variance = _stock_variance(samples[0], before)
        numbers["variance"] = stock_variance
        numbers["correlation"] = 1 - variance / (2 * stock_variance) if stock_variance else 0
    return numbers


def _stock_variance(differences: FittedSample, before: pd.Series) -> float:
    """The variance of the stocks within strata, averaged over both visits."""
    design = differences.design
    after = before + differences.sample.values
    fits = [estimate(stocks, design=design) for stocks in (before, after)]
    return fmean(residual_variance(fit, design) for fit in fits)


def _mean_r2(samples: list[FittedSample], estimator: str) -> float:
    return fmean(fitted.r2(estimator) or 0 for fitted in samples)


def _r2_range(samples: list[FittedSample], estimator: str) -> tuple[float, float] | None:
    df = sum(fitted.fits[estimator].df for fitted in samples if fitted.r2(estimator) is not None)
    if not df:
        return None
    return r2_interval(_mean_r2(samples, estimator), df, 0.95)


def _as_input(name: str, value: float) -> float:
    """Four digits, within the range that a plan admits."""
    return float(np.clip(float(f"{value:.4g}"), INPUTS[name].low, INPUTS[name].high))
