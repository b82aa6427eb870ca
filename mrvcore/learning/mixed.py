"""A straight line with a random intercept for each part, such as a farm: the nested-error model.

    z = X β + D u + e,   with u ~ N(0, σ²_u) for each part, and e ~ N(0, σ²_e) for each point

D holds the parts' indicators. The variances are fitted by restricted maximum likelihood (REML).
That is Bayesian ridge regression of z on D, once both are turned into error contrasts: what the
line X leaves of them, with a row for each degree of freedom.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mrvcore.arrays import Floats, Ints, Mask
from mrvcore.errors import ModelError
from mrvcore.estimation import Estimate, Grid
from mrvcore.estimation.domains import checked_domains
from mrvcore.estimation.working_model import PopulationMeans, require_room
from mrvcore.learning.features import centres_and_spreads

FEWEST_PARTS = 3
_RATIOS = np.geomspace(1e-6, 1e6, 241)[:, None]  # λ = σ²_u / σ²_e


@dataclass(frozen=True, eq=False)
class MixedModel:
    """Its features are the covariates, and last the number of the point's part."""

    parts: Ints  # those with samples, in order
    coefficients: Floats  # β
    effects: Floats  # u
    part_variance: float  # σ²_u
    noise_variance: float  # σ²_e
    line_covariance: Floats  # (X'X)⁻¹
    indicator_contrasts: Floats  # of D
    value_contrasts: Floats  # of z
    line_on_indicators: Floats  # (X'X)⁻¹ X'D: how far β falls for each unit of an effect

    def predict(self, features: Floats, /) -> Floats:
        """The best linear unbiased predictor x'β + u. A part without samples has u = 0."""
        positions, is_sampled = self._positions(features)
        effects = np.where(is_sampled, self.effects[positions], 0)
        return np.asarray(_line(features) @ self.coefficients + effects)

    def error_variances(self, features: Floats) -> Floats:
        """Each prediction's mean squared error, averaged over the plausible ratios λ.

        At a known λ it is Henderson's σ²_e (x'(X'X)⁻¹x + l'C l), where C = (K'K + I/λ)⁻¹, K holds
        the indicators' contrasts, and l the prediction's loadings on the effects. A part without
        samples adds σ²_u. But few samples often put λ at zero. So each λ is weighted by its
        posterior, and adds the square of how far it would move the prediction.

        On the principal axes of K, the matrix C is diagonal for every λ.
        """
        line = _line(features)
        positions, is_sampled = self._positions(features)
        loadings = -line @ self.line_on_indicators
        loadings[np.arange(len(line)), positions] += is_sampled

        contrasts = self.indicator_contrasts
        eigenvalues, axes = np.linalg.eigh(contrasts.T @ contrasts)
        axis_loadings = loadings @ axes
        scores = self.value_contrasts @ contrasts @ axes
        effect_variances = _RATIOS / (1 + _RATIOS * eigenvalues.clip(0))  # C, as [λ, axis]

        df = len(self.value_contrasts)
        total_squares = self.value_contrasts @ self.value_contrasts
        residual_squares = (total_squares - effect_variances @ scores**2).clip(1e-300)[:, None]
        posterior = _posterior_weights(effect_variances, residual_squares, df)

        from_line = np.vecdot(line @ self.line_covariance, line)
        from_effects = effect_variances @ axis_loadings.T**2
        from_no_samples = np.where(is_sampled, 0, _RATIOS)
        henderson = (from_line + from_effects + from_no_samples) * residual_squares / df
        shifts = (effect_variances * scores) @ axis_loadings.T - loadings @ self.effects
        return np.asarray(np.sum(posterior * (henderson + shifts**2), axis=0) / posterior.sum())

    def _positions(self, features: Floats) -> tuple[Ints, Mask]:
        """Each row's position in `parts`, which counts only if its part is sampled."""
        numbers = features[:, -1]
        positions = np.searchsorted(self.parts, numbers).clip(max=len(self.parts) - 1)
        return positions, self.parts[positions] == numbers


def _posterior_weights(effect_variances: Floats, residual_squares: Floats, df: int) -> Floats:
    """For each λ, the restricted likelihood times a prior that is uniform in λ / (1 + λ).

    The likelihood is √(det(C / λ) / Q^df), with Q the residual sum of squares. The grid is even in
    log λ, and there that prior has the density λ / (1 + λ)².
    """
    log_determinants = np.log(effect_variances / _RATIOS).sum(axis=1, keepdims=True)
    twice_log_likelihoods = log_determinants - df * np.log(residual_squares)
    likelihoods = np.exp((twice_log_likelihoods - twice_log_likelihoods.max()) / 2)
    return np.asarray(likelihoods * _RATIOS / (1 + _RATIOS) ** 2)


def _line(features: Floats) -> Floats:
    """X: an intercept and the covariates."""
    return np.column_stack([np.ones(len(features)), features[:, :-1]])


def mixed(features: Floats, values: Floats, seed: int = 0) -> MixedModel:
    """Fit the model by REML. Nothing in it is random, so the seed is not used."""
    from sklearn.linear_model import BayesianRidge

    line = _line(features)
    parts = np.unique(features[:, -1]).astype(np.int64)
    require_room(len(values), line.shape[1] + 1, len(parts))
    indicators_and_values = np.column_stack([features[:, -1:] == parts, values])
    pseudo_inverse = np.linalg.pinv(line, rtol=1e-10)
    line_fits = pseudo_inverse @ indicators_and_values
    residuals = indicators_and_values - line @ line_fits
    rank = round(np.vdot(pseudo_inverse, line.T))  # the trace of the hat matrix
    contrasts = _error_contrasts(residuals, df=len(values) - rank)
    indicator_contrasts = contrasts[:, :-1]
    value_contrasts = contrasts[:, -1]

    scale = float(np.sqrt(np.mean(value_contrasts**2))) or 1e-30
    ridge = BayesianRidge(fit_intercept=False, tol=1e-6)
    ridge.fit(indicator_contrasts, value_contrasts / scale)
    effects = scale * ridge.coef_
    return MixedModel(
        parts=parts,
        coefficients=line_fits[:, -1] - line_fits[:, :-1] @ effects,
        effects=effects,
        part_variance=scale**2 / ridge.lambda_,
        noise_variance=scale**2 / ridge.alpha_,
        line_covariance=pseudo_inverse @ pseudo_inverse.T,
        indicator_contrasts=indicator_contrasts,
        value_contrasts=value_contrasts,
        line_on_indicators=line_fits[:, :-1],
    )


def _error_contrasts(residuals: Floats, df: int) -> Floats:
    """The residuals rotated into `df` rows, which keeps their sums of squares and products."""
    _, singular_values, directions = np.linalg.svd(residuals, full_matrices=False)
    rows = (singular_values[:, None] * directions)[:df]
    contrasts = np.zeros((df, residuals.shape[1]))
    contrasts[: len(rows)] = rows
    return contrasts


def predict_parts(
    values: ArrayLike,
    parts: ArrayLike,
    *,
    covariates: ArrayLike | None = None,
    population_means: PopulationMeans | None = None,
    population: Grid | None = None,
) -> dict[str, Estimate]:
    """Small-area estimation: predict each part's mean, even where it has one sample or none.

    The prediction is model-based. It is the empirical best linear unbiased predictor (EBLUP) of a
    line with a random intercept for each part. It borrows from the other parts, and holds only if
    this part is like them: its interval covers on average over parts, and not for each. The
    sampling design is ignored, so do not use the interval with clusters. Covariate means are taken
    as exact.

    Args:
        values: The measurement at each point.
        parts: The label of each point's part, such as its farm.
        covariates: A value at each point, or a column for each covariate.
        population_means: A mapping from each part's label to its covariate means.
        population: In place of those, a `Grid` that names its rows' `parts`.

    Returns:
        An `Estimate` by label, for each part with covariate means, or without covariates for each
        sampled part. Its df is the number of sampled parts less one.

    >>> farms = predict_parts([50, 54, 52, 70, 74, 61], ["a", "a", "a", "b", "b", "c"])
    >>> round(farms["c"].mean), farms["c"].se_method
    (61, 'model-based')
    """
    sample = checked_domains(values, parts, covariates, population_means, population, None)
    sampled_parts = len(np.unique(sample.labels))
    each_has_one_sample = sampled_parts == len(sample.values)
    if sampled_parts < FEWEST_PARTS or each_has_one_sample:
        raise ModelError(
            f"A mixed model needs samples in {FEWEST_PARTS} parts or more, and two in one of them."
        )
    names = np.unique([*sample.means, *sample.labels])
    centres, spreads = centres_and_spreads(sample.covariates)

    def features(rows: Floats, labels: ArrayLike) -> Floats:
        return np.column_stack([(rows - centres) / spreads, np.searchsorted(names, labels)])

    model = mixed(features(sample.covariates, sample.labels), sample.values)
    at_means = features(np.array(list(sample.means.values())), list(sample.means))
    predictions = model.predict(at_means)
    errors = np.sqrt(model.error_variances(at_means))
    return {
        name: Estimate(float(prediction), float(error), sampled_parts - 1, "model-based")
        for name, prediction, error in zip(sample.means, predictions, errors, strict=True)
    }
