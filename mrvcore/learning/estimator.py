"""`mrvcore.estimate`: the regression estimator, with a straight line or a learned model."""

import warnings
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from mrvcore import estimation, limits
from mrvcore.errors import InputError, ModelError, require_choice, require_whole
from mrvcore.estimation import Design, Fit, Grid, arguments
from mrvcore.estimation.area import Area, Labels, checked_area
from mrvcore.estimation.design import checked_sample
from mrvcore.estimation.working_model import MODELS, PopulationMeans
from mrvcore.learning.cross_fitting import FEWEST_SAMPLES, SPLITS, Training, averaged, draw_folds
from mrvcore.learning.learners import LEARNERS, Learner, Regressor, users_learner
from mrvcore.learning.results import LearnedFit

FEWEST_CELLS_PER_STRATUM = 50


def estimate(
    values: ArrayLike,
    *,
    covariates: ArrayLike | None = None,
    population_means: PopulationMeans | None = None,
    population: Grid | ArrayLike | None = None,
    design: Design | None = None,
    model: str | Regressor = "linear",
    separate_slopes: bool = False,
    se_method: str | None = None,
    parts: ArrayLike | None = None,
    seed: int = 1,
    splits: int = SPLITS,
) -> Fit:
    """Estimate an area's mean from a probability sample.

    Without covariates this is the design-based estimate, or Horvitz-Thompson estimator (HTE). With
    them it is the generalized regression estimator (GREG), whose formula is in docs/method.md.

    A learned model is cross-fitted, and takes the jackknife. Choose the model before you see its
    result. It warns if `population` and `covariates` plainly differ in their distribution.

    Args:
        values: The measurement at each point.
        covariates: A value at each point, or a column for each covariate.
        population_means: The covariates' means over the whole area, or a mapping from stratum
            label to those means, which separate slopes need. A Series or mapping is matched
            to a DataFrame's columns by name.
        population: In place of the means, the covariates row by row: a `Grid` or just its rows,
            or a `FirstPhase`, whose own error is added. A learned model needs it.
        design: How the points were drawn; a simple random sample unless given. With clusters,
            the variance and the degrees of freedom come from those, and folds keep them whole.
        model: "linear"; "heteroscedastic", with scatter proportional to the first covariate;
            "ratio", the same through the origin; or "difference", with the slope fixed at 1.
            Or a learner: "spline", "kernel", "neighbours", "forest", "network", "mixed", "auto",
            or any object with `fit` and `predict`.
        separate_slopes: Fit the slopes in each stratum alone.
        se_method: "residual", "g-weight", "linearized" or "jackknife". The default is "g-weight"
            for a simple random sample, and otherwise "linearized". The plain mean always takes
            "linearized", and so does the difference estimator unless the jackknife is asked for.
        parts: Each point's part, such as its farm, for the mixed model.
        seed: Fixes a learner's folds and its own random choices.
        splits: How many splits into five folds a learner's predictions are averaged over.

    Returns:
        A `Fit` with the mean, its standard error and its intervals. A learner gives a `LearnedFit`.

    >>> result = estimate([52, 61, 58, 70], covariates=[0.4, 0.6, 0.5, 0.7], population_means=0.6)
    >>> round(result.mean, 2), round(result.standard_error, 2), result.df
    (63.1, 0.8, 2)
    """
    _require_model(model)
    if isinstance(model, str) and model in MODELS:
        if parts is not None:
            raise InputError(
                "Only the mixed model takes parts. For each part's mean, use estimate_parts."
            )
        return estimation.estimate(
            values,
            covariates=covariates,
            population_means=population_means,
            population=population,
            design=design,
            model=model,
            separate_slopes=separate_slopes,
            se_method=se_method,
        )
    if covariates is None or population is None or population_means is not None:
        raise InputError(
            "A learned model needs covariates, and population in place of population_means: the "
            "covariates in every cell, or at a first phase of points."
        )
    if se_method is not None:
        require_choice("A learned model's standard error", se_method, ["jackknife"])
    fit = learn(
        values,
        covariates,
        population,
        model,
        design=design,
        parts=parts,
        separate_slopes=separate_slopes,
        seed=seed,
        splits=splits,
    )
    reason = fit.mismatch()
    if reason:
        warnings.warn(f"Do not report this learned estimate. {reason}", stacklevel=2)
    return fit


def _require_model(model: object) -> None:
    if isinstance(model, type):
        raise InputError(f"The model must be an object, not a class: give {model.__name__}().")
    if not isinstance(model, Regressor):
        what = "A model that is no object with fit and predict"
        require_choice(what, model, (*MODELS, *LEARNERS))


def learn(
    values: ArrayLike,
    covariates: ArrayLike,
    population: Grid | ArrayLike,
    model: str | Regressor,
    *,
    design: Design | None = None,
    parts: ArrayLike | None = None,
    separate_slopes: bool = False,
    seed: int = 1,
    splits: int = SPLITS,
) -> LearnedFit:
    """`estimate`, for a learned model."""
    z, design = checked_sample(values, design)
    x = arguments.covariate_rows(covariates, values, len(z))
    columns = arguments.column_names(covariates)
    require_whole("The seed", seed, 0, limits.SEED)
    require_whole("The number of splits", splits, 1, limits.SPLITS)
    require_learnable(len(z), x.shape[1])
    if design.unit_count < FEWEST_SAMPLES:
        raise ModelError(
            f"A learned model takes {FEWEST_SAMPLES} clusters or more, not {design.unit_count}."
        )

    rng = np.random.default_rng([seed, 0])
    folds = draw_folds(design, splits, rng)
    area = checked_area(population, columns, x.shape[1], design)
    area = thinned(area, cells_needed(len(z)), rng)
    if separate_slopes and len(design.groups) > 1 and not area.is_stratified:
        raise InputError("Separate slopes need the stratum of each of the population's rows.")

    if isinstance(model, str):
        learner = LEARNERS[model]
        name = model
    else:
        learner = users_learner(model, covariates)
        name = learner.title
    part_labels = _part_labels(parts, learner, area, len(z))
    training = Training(learner, z, x, part_labels, design, area, seed)

    cross_fits = training.cross_fits(folds)
    average = averaged(cross_fits)
    fit = training.fit(average, separate=separate_slopes)
    split_means = [training.fit(each, separate=separate_slopes).mean for each in cross_fits]
    return LearnedFit(
        **vars(replace(fit, se_method="jackknife")),
        model=name,
        seed=seed,
        predictions=average.predictions,
        covariate=average.covariate,
        split_means=np.array(split_means),
        choices=dict(average.choices.most_common()),
        columns=columns,
        training=replace(training),  # a copy without the features, which are large
    )


def require_learnable(n: int, covariates: int) -> None:
    if not FEWEST_SAMPLES <= n <= limits.LEARNED_SAMPLES:
        raise ModelError(
            f"A learned model takes {FEWEST_SAMPLES} to {limits.LEARNED_SAMPLES:,} samples, "
            f"not {n:,}."
        )
    require_whole("The number of a learner's covariates", covariates, 1, limits.LEARNED_COVARIATES)


def cells_needed(n: int) -> int:
    """How many random cells to take from a large area, so that their sampling error is small."""
    return min(max(100 * n, 20_000), 100_000)


def thinned(area: Area, most: int, rng: np.random.Generator) -> Area:
    """A random first phase of about `most` rows, in place of many more."""
    if len(area.weights) <= 1.5 * most:
        return area
    counts = np.bincount(area.strata)
    shares = np.bincount(area.strata, area.weights)
    quotas = np.maximum(np.ceil(most * shares), FEWEST_CELLS_PER_STRATUM)
    shuffled = np.lexsort((rng.random(len(area.strata)), area.strata))
    rank_in_stratum = np.arange(len(shuffled)) - np.repeat(np.cumsum(counts) - counts, counts)
    kept = shuffled[rank_in_stratum < quotas[area.strata[shuffled]]]

    strata = area.strata[kept]
    weights = area.weights[kept]
    weights = weights * (shares / np.bincount(strata, weights))[strata]
    parts = area.parts
    if parts is not None:
        parts = parts[kept]
    return Area(area.covariates[kept], weights, strata, parts, is_sample=True)


def _part_labels(parts: ArrayLike | None, learner: Learner, area: Area, n: int) -> Labels | None:
    if not learner.needs_parts:
        return None
    if parts is None or area.parts is None:
        raise InputError(
            "The mixed model needs each sample's part, and each of the population's rows', as in "
            "parts=farms, population=Grid(rows, parts=farms_of_rows)."
        )
    return arguments.part_labels(parts, n)
