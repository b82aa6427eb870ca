"""The generalized regression estimator, of which every estimator here is a case."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from mrvcore.arrays import Floats
from mrvcore.errors import InputError, ModelError, require_choice, require_kind
from mrvcore.estimation import arguments
from mrvcore.estimation.design import Design
from mrvcore.estimation.results import Fit
from mrvcore.estimation.standard_errors import chosen_method, sampling_variance
from mrvcore.estimation.working_model import (
    MODELS,
    PopulationMeans,
    means_by_stratum,
    model_columns,
    redundant_covariates,
    solve,
)
from mrvcore.wording import listing


def estimate(
    values: ArrayLike,
    *,
    covariates: ArrayLike | None = None,
    population_means: PopulationMeans | None = None,
    design: Design | None = None,
    model: str = "linear",
    separate_slopes: bool = False,
    se_method: str | None = None,
) -> Fit:
    """Estimate an area's mean from a probability sample: Σ w g z, with g = A T⁻¹ a.

    Without covariates this is the design-based estimate (HTE). With them it is the regression
    estimate.

    Args:
        values: The measurement at each point.
        covariates: A value at each point, or a column for each covariate.
        population_means: The covariates' means over the whole area, or a mapping from stratum
            label to those means, which separate slopes need. A Series or mapping is matched
            to a DataFrame's columns by name.
        design: How the points were drawn; a simple random sample unless given.
        model: "linear"; "heteroscedastic", with scatter proportional to the first covariate;
            "ratio", the same through the origin; or "difference", with the slope fixed at 1.
        separate_slopes: Fit the slopes in each stratum alone.
        se_method: "residual", "g-weight", "linearized" or "jackknife".

    >>> result = estimate([52, 61, 58, 70], covariates=[0.4, 0.6, 0.5, 0.7], population_means=0.6)
    >>> round(result.mean, 2), round(result.standard_error, 2), result.df
    (63.1, 0.8, 2)
    """
    z = arguments.numbers("values", values)
    if z.ndim != 1:
        raise InputError("The values must be one number for each sample.")
    design = Design.simple(len(z)) if design is None else design
    require_kind("The design", design, Design)
    if len(design.weights) != len(z):
        raise InputError(f"The design has {len(design.weights)} samples, and the values {len(z)}.")
    require_choice("The model", model, MODELS)
    method = chosen_method(se_method, design)
    if covariates is None:
        if population_means is not None or model != "linear":
            raise InputError("Population means and working models need covariates.")
        return _design_based(z, design)

    x = arguments.numbers("covariates", covariates)
    x = x[:, None] if x.ndim == 1 else x
    if x.ndim != 2 or len(x) != len(z):
        raise InputError(f"The covariates need a row for each of the {len(z)} samples.")
    if population_means is None:
        raise InputError("Give population_means: each covariate's mean over the whole area.")
    arguments.require_same_order(values, covariates)
    labels = [label for group in design.groups for label in group]
    stated = arguments.means_by_label(population_means, arguments.column_names(covariates), labels)
    if separate_slopes and len(design.groups) > 1 and not isinstance(stated, Mapping):
        raise InputError("Separate slopes need the covariates' means in each stratum.")
    means = means_by_stratum(design, stated, x.shape[1])
    _require_suitable(model, design, x)

    if model == "difference":
        errors = _design_based(z - x[:, 0], design)
        map_mean = float(design.shares @ means[:, 0])
        return replace(errors, mean=map_mean + errors.mean, slopes=np.ones(1))
    return _regression(z, x, means, design, model, separate_slopes, method)


def _design_based(z: Floats, design: Design) -> Fit:
    no_covariates, no_means = np.empty((len(z), 0)), np.empty((len(design.groups), 0))
    return _regression(z, no_covariates, no_means, design, "linear", False, "linearized")


def _regression(
    z: Floats, x: Floats, means: Floats, design: Design, model: str, separate: bool, method: str
) -> Fit:
    intercepts = model != "ratio"
    columns, targets = model_columns(design, x, means, separate=separate, intercepts=intercepts)
    scatter = 1 if model == "linear" else x[:, 0]
    solution = solve(z, columns, targets, design.weights / scatter)
    with np.errstate(over="ignore", invalid="ignore"):
        weights, variance = solution.weights, sampling_variance(method, design, solution)
    if not math.isfinite(variance):
        raise ModelError("The population means lie too far from the samples to compute with.")
    return Fit(
        mean=float(weights @ z),
        standard_error=math.sqrt(variance),
        df=len(z) - max(columns.shape[1], len(design.groups)),
        se_method=method,
        slopes=solution.coefficients[len(design.groups) if intercepts else 0 :],
        weights=weights,
        residuals=solution.residuals,
        leverages=np.einsum("ij,ij->i", solution.basis, solution.basis),
    )


def _require_suitable(model: str, design: Design, x: Floats) -> None:
    if model in ("ratio", "difference") and x.shape[1] != 1:
        raise ModelError(f"The {model} estimator takes one covariate, not {x.shape[1]}.")
    if model in ("ratio", "heteroscedastic") and not (x.size and x[:, 0].min() > 0):
        raise ModelError(f"The {model} model needs a first covariate that is above zero.")
    if model in ("linear", "heteroscedastic") and (idle := redundant_covariates(design, x)):
        numbers = listing(j + 1 for j in idle)
        raise ModelError(f"Covariate {numbers} is constant, or follows from the others.")
