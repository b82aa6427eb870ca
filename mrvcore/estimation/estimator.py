"""The generalized regression estimator, of which every estimator here is a case."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from mrvcore.arrays import Floats
from mrvcore.errors import InputError, ModelError, require_choice
from mrvcore.estimation import arguments
from mrvcore.estimation.area import Area, Grid, checked_area
from mrvcore.estimation.design import Design, checked_sample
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
    """`mrvcore.estimate` for the working models that are linear: Σ w g z, with g = A T⁻¹ a."""
    z, design = checked_sample(values, design)
    require_choice("The model", model, MODELS)
    method = chosen_method(se_method, design)
    if covariates is None:
        if population_means is not None or population is not None or model != "linear":
            raise InputError("Population means and working models need covariates.")
        return design_based(z, design)

    x, columns = (
        arguments.covariate_rows(covariates, values, len(z)),
        arguments.column_names(covariates),
    )
    require_one_source(population_means, population)
    if population is None:
        area, stated = (
            None,
            arguments.means_by_label(population_means, columns, design.label_shares),
        )
        means, by_stratum = (
            means_by_stratum(design, stated, x.shape[1]),
            isinstance(stated, Mapping),
        )
    else:
        area = checked_area(population, columns, x.shape[1], design)
        means, by_stratum = area.means(area.covariates, design), area.is_stratified
    if separate_slopes and len(design.groups) > 1 and not by_stratum:
        raise InputError("Separate slopes need the covariates' means in each stratum.")
    _require_suitable(model, design, x)

    if model == "difference":
        errors = design_based(z - x[:, 0], design)
        map_mean = float(design.shares @ means[:, 0])
        fit = replace(errors, mean=map_mean + errors.mean, slopes=np.ones(1))
    else:
        fit = regression(z, x, means, design, method, model=model, separate=separate_slopes)
    return fit if area is None else with_first_phase(fit, area)


def require_one_source(population_means: object, population: object) -> None:
    if population_means is None and population is None:
        raise InputError(
            "Give population_means: each covariate's mean over the whole area. "
            "Or give population: the covariates in every cell."
        )
    if population_means is not None and population is not None:
        raise InputError("Give population_means or population, not both.")


def design_based(z: Floats, design: Design) -> Fit:
    no_covariates, no_means = np.empty((len(z), 0)), np.empty((len(design.groups), 0))
    return regression(z, no_covariates, no_means, design, "linearized")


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
    form = {"separate": separate, "intercepts": model != "ratio"}
    df = len(z) - max(model_width(design, x.shape[1], **form), len(design.groups))
    with np.errstate(over="ignore", invalid="ignore"):
        solution = solve(z, x, means, design, scatter=1 if model == "linear" else x[:, 0], **form)
        targets = solution.at_means * design.shares[:, None]
        if not separate:
            targets[:, 1:] = targets[:, 1:].sum(axis=0)
        weights = solution.root_weights * np.einsum(
            "ij,ij->i", solution.basis, targets[design.strata]
        )
        jackknife = _jackknife(design, solution, targets, df, required=se_method == "jackknife")
        if jackknife and se_method == "jackknife":
            variance = jackknife.variance
        else:
            variance = sampling_variance(se_method, design, weights, solution.residuals)
    if not math.isfinite(variance):
        raise ModelError("The population means lie too far from the samples to compute with.")
    return Fit(
        mean=float(weights @ z),
        standard_error=math.sqrt(variance),
        df=df,
        se_method=se_method,
        jackknife=jackknife,
        slopes=solution.slopes.ravel() if separate else solution.slopes[0],
        weights=weights,
        residuals=solution.residuals,
        leverages=np.einsum("ij,ij->i", solution.basis, solution.basis),
    )


def _jackknife(
    design: Design, solution: Solution, targets: Floats, df: int, *, required: bool
) -> Moments | None:
    residuals = solution.root_weights * solution.residuals
    try:
        variance, third = jackknife_moments(
            deletion_effects(solution.basis[rows], residuals[rows]) @ target[:, None]
            for rows, target in zip(design.members, targets, strict=True)
        )
    except ModelError:
        if required:
            raise
        return None
    return Moments(variance.item(), third.item(), df)


def with_first_phase(fit: Fit, area: Area) -> Fit:
    """Add the variance of the fitted predictions' mean over a first phase. A grid adds none."""
    if not area.is_sample or not fit.slopes.size:
        return fit
    slopes = fit.slopes.reshape(-1, area.covariates.shape[1])
    predictions = (area.covariates * (slopes[area.strata] if len(slopes) > 1 else slopes)).sum(1)
    with np.errstate(over="ignore", invalid="ignore"):
        terms = area.errors(predictions, area.strata)
        variance, third = float(terms @ terms), float(terms**2 @ terms)
    if not math.isfinite(variance):
        raise ModelError("The first phase lies too far from the samples to compute with.")
    return replace(
        fit,
        standard_error=math.sqrt(fit.standard_error**2 + variance),
        jackknife=fit.jackknife and fit.jackknife.widened(variance, third),
    )


def _require_suitable(model: str, design: Design, x: Floats) -> None:
    if model in ("ratio", "difference") and x.shape[1] != 1:
        raise ModelError(f"The {model} estimator takes one covariate, not {x.shape[1]}.")
    if model in ("ratio", "heteroscedastic") and not (x.size and x[:, 0].min() > 0):
        raise ModelError(f"The {model} model needs a first covariate that is above zero.")
    if model in ("linear", "heteroscedastic") and (idle := redundant_covariates(design, x)):
        numbers = listing(j + 1 for j in idle)
        raise ModelError(f"Covariate {numbers} is constant, or follows from the others.")
