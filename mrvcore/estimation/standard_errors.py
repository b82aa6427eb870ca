"""The choice of variance estimator, and those that need no refit. See docs/method.md."""

from mrvcore.arrays import Floats
from mrvcore.errors import InputError, require_choice
from mrvcore.estimation.design import Design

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
            "With strata or unequal weights use linearized or jackknife.",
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
    """Σ_h n_h/(n_h - 1) Σ (u - ū_h)²."""
    counts = design.counts
    deviations = terms - (design.totals(terms) / counts)[design.strata]
    return float(design.totals(deviations**2) @ (counts / (counts - 1)))
