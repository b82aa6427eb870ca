"""The generalized regression estimator, of which every estimator here is a case.

With values z, design weights w, the working model's columns A, their population means a, and the
model's scatter v:

    T = A' diag(w/v) A      b = T⁻¹ A' diag(w/v) z      e = z - A b
    g = A T⁻¹ a / v         estimate = Σ w g z          df = n - the number of columns

For one covariate and a simple random sample this is z̄ + b (X̄ - x̄), which is equation 5 of Awad and
Scharwächter, Model-assisted estimation for MRV. The tests hold it to `calibrate` in R `survey`.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from mrvcore.arrays import Floats, Ints
from mrvcore.errors import InputError, ModelError, require_choice
from mrvcore.estimation import arguments
from mrvcore.estimation.area import Area, Grid, checked_area
from mrvcore.estimation.design import Design, checked_sample, members_of
from mrvcore.estimation.intervals import Moments
from mrvcore.estimation.jackknife import deletion_effects, jackknife_moments
from mrvcore.estimation.results import Fit
from mrvcore.estimation.standard_errors import chosen_method, sampling_variance
from mrvcore.estimation.working_model import (
    MODELS,
    PopulationMeans,
    Solution,
    means_by_stratum,
    model_width,
    redundant_covariates,
    solve,
)
from mrvcore.wording import listing


def estimate(
    values: ArrayLike,
    *,
    covariates: ArrayLike | None = None,
    population_means: PopulationMeans | None = None,
    population: Grid | ArrayLike | None = None,
    design: Design | None = None,
    model: str = "linear",
    separate_slopes: bool = False,
    se_method: str | None = None,
) -> Fit:
    """`mrvcore.estimate` for the working models that are linear."""
    z, design = checked_sample(values, design)
    require_choice("The model", model, MODELS)
    method = chosen_method(se_method, design)
    if covariates is None:
        if population_means is not None or population is not None or model != "linear":
            raise InputError("Population means and working models need covariates.")
        return design_based(z, design, method)

    x = arguments.covariate_rows(covariates, values, len(z))
    columns = arguments.column_names(covariates)
    require_one_source(population_means, population)
    area = None
    if population is None:
        stated = arguments.means_by_label(population_means, columns, design.label_shares)
        means = means_by_stratum(design, stated, x.shape[1])
        by_stratum = isinstance(stated, Mapping)
    else:
        area = checked_area(population, columns, x.shape[1], design)
        means = area.means(area.covariates, design)
        by_stratum = area.is_stratified
    if separate_slopes and len(design.groups) > 1 and not by_stratum:
        raise InputError("Separate slopes need the covariates' means in each stratum.")
    _require_suitable(model, design, x)

    if model == "difference":
        fit = _difference_estimate(z, x[:, 0], means[:, 0], design, method)
    else:
        fit = regression(z, x, means, design, method, model=model, separate=separate_slopes)
    if area is None:
        return fit
    return with_first_phase(fit, area)


def require_one_source(population_means: object, population: object) -> None:
    if population_means is None and population is None:
        raise InputError(
            "Give population_means: each covariate's mean over the whole area. "
            "Or give population: the covariates in every cell."
        )
    if population_means is not None and population is not None:
        raise InputError("Give population_means or population, not both.")


def design_based(z: Floats, design: Design, se_method: str = "linearized") -> Fit:
    """The Horvitz-Thompson estimator Σ w z: a regression on the intercepts alone.

    No slope is fitted, so only the jackknife is a formula of its own.
    """
    if se_method != "jackknife":
        se_method = "linearized"
    no_covariates = np.empty((len(z), 0))
    no_means = np.empty((len(design.groups), 0))
    return regression(z, no_covariates, no_means, design, se_method)


def _difference_estimate(
    z: Floats, x: Floats, stratum_means: Floats, design: Design, se_method: str
) -> Fit:
    """X̄ + Σ w (z - x)."""
    map_errors = design_based(z - x, design, se_method)
    map_mean = float(design.shares @ stratum_means)
    return replace(map_errors, mean=map_mean + map_errors.mean, slopes=np.ones(1))


def regression(
    z: Floats,
    x: Floats,
    means: Floats,
    design: Design,
    se_method: str,
    *,
    model: str = "linear",
    separate: bool = False,
) -> Fit:
    """The estimate from checked arrays. `means` has a row per stratum."""
    intercepts = model != "ratio"
    coefficients = model_width(design, x.shape[1], separate=separate, intercepts=intercepts)
    df = _degrees_of_freedom(design, coefficients)
    scatter: Floats | float = 1.0
    if model != "linear":
        scatter = x[:, 0]

    with np.errstate(over="ignore", invalid="ignore"):
        solution = solve(
            z, x, means, design, scatter=scatter, separate=separate, intercepts=intercepts
        )
        # The population means a, in the fit's basis. A common slope serves the whole area.
        targets = solution.at_means * design.shares[:, None]
        if not separate:
            targets[:, 1:] = targets[:, 1:].sum(axis=0)
        projections = np.einsum("ij,ij->i", solution.basis, targets[design.strata])
        weights = solution.root_weights * projections  # w g
        shifts = _shifts(design, solution, targets, separate=separate)
        jackknife = _jackknife(shifts, df, required=se_method == "jackknife")
        if jackknife and se_method == "jackknife":
            variance = jackknife.variance
        else:
            variance = sampling_variance(se_method, design, weights, solution.residuals)
    if not math.isfinite(variance):
        raise ModelError("The population means lie too far from the samples to compute with.")

    slopes = solution.slopes[0]
    if separate:
        slopes = solution.slopes.ravel()
    return Fit(
        mean=float(weights @ z),
        standard_error=math.sqrt(variance),
        df=df,
        se_method=se_method,
        jackknife=jackknife,
        slopes=slopes,
        weights=weights,
        residuals=solution.residuals,
        leverages=np.einsum("ij,ij->i", solution.basis, solution.basis),
    )


def _degrees_of_freedom(design: Design, coefficients: int) -> int:
    """The points or clusters, less the model's columns. Strata that share a cluster cost one."""
    strata = len(design.groups)
    linked_away = strata - (int(design.unit_strata.max()) + 1)
    df = design.unit_count - max(coefficients, strata) + linked_away
    if design.clusters is not None and df < 1:
        raise ModelError(
            f"{design.unit_count} clusters are too few for a model with {coefficients} "
            "coefficients."
        )
    return df


def _shifts(
    design: Design, solution: Solution, targets: Floats, *, separate: bool
) -> Iterator[Floats]:
    """Stratum by stratum, how far the estimate falls without each point or cluster."""
    residuals = solution.root_weights * solution.residuals
    if design.clusters is None:
        for rows, target in zip(design.members, targets, strict=True):
            yield deletion_effects(solution.basis[rows], residuals[rows]) @ target[:, None]
        return
    for rows in members_of(design.variance_strata):
        basis, target = _in_full(solution.basis[rows], targets, design.strata[rows], separate)
        yield deletion_effects(basis, residuals[rows], design.clusters[rows]) @ target[:, None]


def _in_full(basis: Floats, targets: Floats, strata: Ints, separate: bool) -> tuple[Floats, Floats]:
    """Some rows of the basis, and their target, with columns of its own for each stratum in them.

    Those are its intercept, and its slopes if they are separate.
    """
    present = np.unique(strata)
    width = basis.shape[1] if separate else 1
    columns = [basis[:, :width] * (strata == h)[:, None] for h in present]
    common_target = targets[present[0], width:]
    target = np.concatenate([targets[present, :width].ravel(), common_target])
    return np.hstack([*columns, basis[:, width:]]), target


def _jackknife(shifts: Iterator[Floats], df: int, *, required: bool) -> Moments | None:
    """None if one point or cluster alone fixes a coefficient, unless the result is `required`."""
    try:
        variance, third = jackknife_moments(shifts)
    except ModelError:
        if required:
            raise
        return None
    return Moments(variance.item(), third.item(), df)


def with_first_phase(fit: Fit, area: Area) -> Fit:
    """Add the variance of the fitted predictions' mean over a first phase. A grid adds none.

    For n₁ random points that is s²(x'b) / n₁, as `twophase` in R `forestinventory` has it.
    """
    if not area.is_sample or not fit.slopes.size:
        return fit
    slopes = fit.slopes.reshape(-1, area.covariates.shape[1])
    has_separate_slopes = len(slopes) > 1
    if has_separate_slopes:
        slopes = slopes[area.strata]
    predictions = (area.covariates * slopes).sum(axis=1)
    with np.errstate(over="ignore", invalid="ignore"):
        terms = area.errors(predictions, area.strata)
        variance = float(terms @ terms)
        third = float(terms**2 @ terms)
    if not math.isfinite(variance):
        raise ModelError("The first phase lies too far from the samples to compute with.")
    jackknife = fit.jackknife
    if jackknife is not None:
        jackknife = jackknife.widened(variance, third)
    standard_error = math.sqrt(fit.standard_error**2 + variance)
    return replace(fit, standard_error=standard_error, jackknife=jackknife)


def _require_suitable(model: str, design: Design, x: Floats) -> None:
    if model in ("ratio", "difference") and x.shape[1] != 1:
        raise ModelError(f"The {model} estimator takes one covariate, not {x.shape[1]}.")
    if model in ("ratio", "heteroscedastic") and not (x.size and x[:, 0].min() > 0):
        raise ModelError(f"The {model} model needs a first covariate that is above zero.")
    if model in ("linear", "heteroscedastic"):
        redundant = redundant_covariates(design, x)
        if redundant:
            numbers = listing(j + 1 for j in redundant)
            raise ModelError(f"Covariate {numbers} is constant, or follows from the others.")
