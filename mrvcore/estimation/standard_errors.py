"""The four variance estimators. docs/method.md gives their formulas."""

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.errors import InputError, ModelError, require_choice
from mrvcore.estimation.design import Design
from mrvcore.estimation.working_model import Solution

SE_METHODS = ("residual", "g-weight", "linearized", "jackknife")


def chosen_method(se_method: str | None, design: Design) -> str:
    """The method asked for, or else the design's default."""
    if se_method is None:
        return "g-weight" if design.is_simple else "linearized"
    require_choice("The standard error", se_method, SE_METHODS)
    if se_method == "g-weight" and not design.is_simple:
        raise InputError(
            "The g-weight standard error is for simple random samples only. "
            "With strata or unequal weights use linearized or jackknife.",
            remedy="se-method",
        )
    return se_method


def sampling_variance(se_method: str, design: Design, solution: Solution) -> float:
    if se_method == "jackknife":
        return _jackknife(design, solution)
    weights = design.weights if se_method == "residual" else solution.weights
    terms = weights * solution.residuals
    return float(terms @ terms) if se_method == "g-weight" else _within_strata(design, terms)


def _within_strata(design: Design, terms: Floats) -> float:
    """Σ_h n_h/(n_h - 1) Σ (u - ū_h)²."""
    counts = design.counts
    deviations = terms - (design.totals(terms) / counts)[design.strata]
    return float(design.totals(deviations**2) @ (counts / (counts - 1)))


def _jackknife(design: Design, solution: Solution) -> float:
    """Drop each point, scale up its stratum and refit: exactly, by rank-one updates."""
    scaled_residuals = solution.root_weights * solution.residuals
    identity = np.eye(solution.basis.shape[1])
    variance = 0.0
    for h, count in enumerate(design.counts):
        rows, e = solution.basis[design.strata == h], scaled_residuals[design.strata == h]
        growth = count / (count - 1)
        # The fit with this stratum scaled up and no point dropped yet.
        inverse = np.linalg.inv(identity + (growth - 1) * rows.T @ rows)
        step = inverse @ ((growth - 1) * rows.T @ e)
        directions = rows @ inverse
        slack = 1 - growth * np.einsum("ij,ij->i", directions, rows)
        if slack.min() < 1e-9:
            raise ModelError(
                "The jackknife cannot be used, since one point alone fixes a coefficient. "
                "Merge strata, drop a covariate or choose another standard error."
            )
        removal = growth * (directions @ solution.target) * (e - rows @ step) / slack
        variance += np.sum((solution.target @ step - removal) ** 2) / growth
    return float(variance)
