"""A straight line with a random intercept for each part, such as a farm.

REML is Bayesian ridge regression on the parts' indicators, once the line is projected out.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mrvcore.arrays import Floats, Ints
from mrvcore.errors import ModelError
from mrvcore.estimation import Estimate, Grid
from mrvcore.estimation.parts import checked_parts
from mrvcore.estimation.working_model import PopulationMeans, require_room

FEWEST_PARTS = 3
_RATIOS = np.geomspace(1e-6, 1e6, 241)[:, None]  # of the parts' variance to the noise's


@dataclass(frozen=True, eq=False)
class MixedModel:
    """Its features are the covariates, then the part's number."""

    parts: Ints  # those with samples, in order
    coefficients: Floats  # of the intercept and the covariates
    effects: Floats
    part_variance: float
    noise_variance: float
    line_covariance: Floats  # of the coefficients, per unit of noise, were the effects known
    indicators: Floats  # of the parts, and
    left: Floats  # the values: both with the line projected out, a row per degree of freedom
    overlap: Floats  # how far the coefficients fall for each unit of an effect

    def predict(self, features: Floats, /) -> Floats:
        position, sampled = self._positions(features)
        return np.asarray(_line(features) @ self.coefficients + sampled * self.effects[position])

    def error_variances(self, features: Floats) -> Floats:
        """Each prediction's mean squared error, averaged over the plausible variance ratios.

        Henderson's formula alone takes the ratio as known, and few samples often put it at zero.
        The prior is uniform in the parts' share of the variance.
        """
        line, (position, sampled) = _line(features), self._positions(features)
        loads = -line @ self.overlap
        loads[np.arange(len(line)), position] += sampled
        sizes, axes = np.linalg.eigh(self.indicators.T @ self.indicators)
        pulls, turned = self.left @ self.indicators @ axes, loads @ axes
        spreads = _RATIOS / (1 + _RATIOS * sizes.clip(0))  # of the effects: [ratio, axis]
        squares = (self.left @ self.left - spreads @ pulls**2).clip(1e-300)[:, None]
        logs = np.log(spreads / _RATIOS).sum(1, keepdims=True) - len(self.left) * np.log(squares)
        odds = np.exp((logs - logs.max()) / 2) * _RATIOS / (1 + _RATIOS) ** 2
        known = np.vecdot(line @ self.line_covariance, line) + spreads @ turned.T**2
        known = (known + ~sampled * _RATIOS) * squares / len(self.left)
        shifts = (spreads * pulls) @ turned.T - loads @ self.effects
        return np.asarray(np.sum(odds * (known + shifts**2), axis=0) / odds.sum())

    def _positions(self, features: Floats) -> tuple[Ints, np.ndarray]:
        position = np.searchsorted(self.parts, features[:, -1]).clip(max=len(self.parts) - 1)
        return position, self.parts[position] == features[:, -1]


def _line(features: Floats) -> Floats:
    return np.column_stack([np.ones(len(features)), features[:, :-1]])


def mixed(features: Floats, values: Floats, seed: int = 0) -> MixedModel:
    from sklearn.linear_model import BayesianRidge

    line, parts = _line(features), np.unique(features[:, -1]).astype(np.int64)
    require_room(len(values), line.shape[1] + 1, len(parts))
    columns = np.column_stack([features[:, -1:] == parts, values])
    inverse = np.linalg.pinv(line, rtol=1e-10)
    on_line = inverse @ columns
    # Rotate what the line leaves into as many rows as it has degrees of freedom.
    _, lengths, directions = np.linalg.svd(columns - line @ on_line, full_matrices=False)
    contrasts = np.zeros((len(values) - round(np.vdot(inverse, line.T)), columns.shape[1]))
    contrasts[: len(lengths)] = (lengths[:, None] * directions)[: len(contrasts)]
    indicators, left = contrasts[:, :-1], contrasts[:, -1]
    scale = float(np.sqrt(np.mean(left**2))) or 1e-30
    fit = BayesianRidge(fit_intercept=False, tol=1e-6).fit(indicators, left / scale)
    noise, between, effects = scale**2 / fit.alpha_, scale**2 / fit.lambda_, scale * fit.coef_
    return MixedModel(
        parts=parts,
        coefficients=on_line[:, -1] - on_line[:, :-1] @ effects,
        effects=effects,
        part_variance=between,
        noise_variance=noise,
        line_covariance=inverse @ inverse.T,
        indicators=indicators,
        left=left,
        overlap=on_line[:, :-1],
    )


def predict_parts(
    values: ArrayLike,
    parts: ArrayLike,
    *,
    covariates: ArrayLike | None = None,
    population_means: PopulationMeans | None = None,
    population: Grid | None = None,
) -> dict[str, Estimate]:
    """A model-based prediction of each part's mean, even where it has one sample or none.

    It borrows from the other parts, and holds only if this part is like them: its interval covers
    on average over parts, and not for each. The arguments are those of `estimate_parts`. The
    design plays no part, and covariate means are taken as exact.
    """
    sample = checked_parts(values, parts, covariates, population_means, population, None)
    if (sampled := len(np.unique(sample.labels))) < FEWEST_PARTS or sampled == len(sample.values):
        raise ModelError(
            f"A mixed model needs samples in {FEWEST_PARTS} parts or more, and two in one of them."
        )
    names = np.unique([*sample.means, *sample.labels])
    centres, spreads = sample.covariates.mean(axis=0), sample.covariates.std(axis=0)

    def features(rows: Floats, labels: ArrayLike) -> Floats:
        scaled = (rows - centres) / np.where(spreads > 1e-11 * np.abs(centres), spreads, np.inf)
        return np.column_stack([scaled, np.searchsorted(names, labels)])

    model = mixed(features(sample.covariates, sample.labels), sample.values)
    at_means = features(np.array(list(sample.means.values())), list(sample.means))
    errors = np.sqrt(model.error_variances(at_means))
    return {
        name: Estimate(float(mean), float(error), sampled - 1, "model-based")
        for name, mean, error in zip(sample.means, model.predict(at_means), errors, strict=True)
    }
