"""The choice of variance estimator, and those that need no refit. See docs/method.md."""

from dataclasses import replace

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.errors import InputError, require_choice
from mrvcore.estimation.design import Design
from mrvcore.estimation.results import Fit

SE_METHODS = ("residual", "g-weight", "linearized", "jackknife")


def chosen_method(se_method: str | None, design: Design) -> str:
    """The method asked for, or else the design's default."""
    if se_method is None:
        if design.is_simple:
            return "g-weight"
        return "linearized"
    require_choice("The standard error", se_method, SE_METHODS)
    if se_method == "g-weight" and not design.is_simple:
        raise InputError(
            "The g-weight standard error is for simple random samples only. "
            "With strata, clusters or unequal weights use linearized or jackknife.",
            remedy="se-method",
        )
    return se_method


def sampling_variance(se_method: str, design: Design, weights: Floats, residuals: Floats) -> float:
    """By any method but the jackknife. `weights` are w g, and `residuals` are e.

    The residual form is equation 8 of Awad and Scharwächter. The g-weight form Σ (w g e)² is that
    of R `forestinventory`, and the linearized one that of R `survey`.
    """
    if se_method == "residual":
        return _within_strata(design, design.weights * residuals)
    terms = weights * residuals
    if se_method == "g-weight":
        return float(terms @ terms)
    return _within_strata(design, terms)


def _within_strata(design: Design, terms: Floats) -> float:
    """Σ_h n_h/(n_h - 1) Σ (u - ū_h)². With clusters, u is a cluster's sum, and n_h counts those."""
    u = design.unit_totals(terms)
    strata = design.unit_strata
    counts = np.bincount(strata)
    deviations = u - (np.bincount(strata, u) / counts)[strata]
    return float(np.bincount(strata, deviations**2) @ (counts / (counts - 1)))


def cluster_design_effect(fit: Fit, design: Design) -> float:
    """The linearized variance by clusters, over that with every point taken as independent.

    The points are worth their number over this ratio. For m points in each cluster, and a share s
    of the variance between clusters, it is near 1 + (m - 1) s.

    >>> from mrvcore import estimate
    >>> design = Design.clustered(["a", "a", "b", "b", "c", "c"])
    >>> round(cluster_design_effect(estimate([1, 1, 4, 4, 7, 7], design=design), design), 2)
    2.5
    """
    terms = fit.weights * fit.residuals
    as_independent = _within_strata(replace(design, clusters=None), terms)
    if as_independent == 0:
        return 1.0
    return _within_strata(design, terms) / as_independent
