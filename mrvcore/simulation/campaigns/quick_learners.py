"""Some learners on one covariate, trained on many simple random samples at once.

They are those of `mrvcore.learning` specialised for speed, and the tests hold them to it. Arrays
are [replicate, sample], and features are [replicate, sample, feature]. A learner's "covariate" is
its prediction less the mean of its predictions over the area.
"""

from typing import NamedTuple

import numpy as np

from mrvcore.arrays import Floats, Ints, Mask
from mrvcore.estimation.area import Area
from mrvcore.learning import features
from mrvcore.learning.cross_fitting import FOLDS
from mrvcore.learning.features import LearnerInputs
from mrvcore.learning.regressors import clear_winner, neighbour_count, penalties_for

QUICK = ("spline", "kernel", "neighbours", "auto")


class _Ridge(NamedTuple):
    covariate: Floats
    squared_errors: Floats  # of the training points, each left out in turn


def learned_covariates(
    model: str, x: Floats, z: Floats, area: Area, folds: Ints
) -> tuple[Floats, Floats]:
    """The model's covariate when cross-fitted, and when trained on the very points it predicts.

    The rows of `area` are in rising order. Every replicate has the same `folds`.
    """
    candidates = _centred_features(model, x, area)

    def predict(trained: Mask, held_out: Mask) -> Floats:
        if model == "neighbours":
            return _neighbours(x[:, trained], z[:, trained], x[:, held_out], area)
        ridges = [
            _ridge(columns[:, trained], z[:, trained], columns[:, held_out], penalties_for(name))
            for name, columns in candidates.items()
        ]
        if model != "auto":
            return ridges[0].covariate
        winners = clear_winner(np.array([ridge.squared_errors for ridge in ridges]))
        covariates = np.array([ridge.covariate for ridge in ridges])
        return np.asarray(covariates[winners, np.arange(len(z))])

    cross_fitted = np.zeros(z.shape)
    for split in folds:
        for fold in range(FOLDS):
            held_out = split == fold
            cross_fitted[:, held_out] += predict(~held_out, held_out) / len(folds)
    every_sample = np.ones(z.shape[1], dtype=bool)
    return cross_fitted, predict(every_sample, every_sample)


def _centred_features(model: str, x: Floats, area: Area) -> dict[str, Floats]:
    """The features of each ridge regression that the model needs, less their area means."""
    cells = _points(area.covariates[:, 0])
    centred = {}
    for name, make_features in features.FOR_RIDGE.items():
        if model in (name, "auto"):
            features_at = make_features(cells)
            columns = features_at(_points(x.ravel())) - area.weights @ features_at(cells)
            centred[name] = columns.reshape(*x.shape, -1)
    return centred


def _points(values: Floats) -> LearnerInputs:
    unused = np.zeros(len(values), dtype=np.int64)
    return LearnerInputs(values[:, None], unused, unused)


def _ridge(columns: Floats, z: Floats, held_out: Floats, penalties: Floats) -> _Ridge:
    """Ridge regression at the penalty λ with the least leave-one-out error.

    On the columns' principal axes, with scores t and eigenvalues s, no λ needs a new inverse:

        slope_k = Σ_i t_ik z_i / (s_k + λ)      leverage_i = 1/n + Σ_k t_ik² / (s_k + λ)

    A point's leave-one-out error is its residual over one less its leverage.
    """
    columns = columns - columns.mean(axis=1, keepdims=True)
    z = z - z.mean(axis=1, keepdims=True)
    eigenvalues, axes = np.linalg.eigh(columns.mT @ columns)
    scores = columns @ axes
    shrinkage = 1 / (eigenvalues[:, None] + penalties[:, None])  # [replicate, penalty, axis]
    slopes = (z[:, None] @ scores) * shrinkage
    one_less_leverage = 1 - 1 / z.shape[1] - shrinkage @ (scores * scores).mT
    errors = (z[:, None] - slopes @ scores.mT) / one_less_leverage

    best_penalties = np.vecdot(errors, errors).argmin(axis=1)
    best = (np.arange(len(z)), best_penalties)
    coefficients = np.matvec(axes, slopes[best])
    return _Ridge(np.matvec(held_out, coefficients), errors[best] ** 2)


def _neighbours(x: Floats, z: Floats, held_out: Floats, area: Area) -> Floats:
    """The mean of the k nearest samples.

    On a line they are a window of the sorted samples. It steps on halfway between the sample that
    leaves it and the one that joins it.
    """
    k = neighbour_count(x.shape[1])
    order = x.argsort(axis=1)
    x = np.take_along_axis(x, order, axis=1)
    z = np.take_along_axis(z, order, axis=1)
    window_means = np.lib.stride_tricks.sliding_window_view(z, k, axis=1).mean(axis=2)
    steps = (x[:, :-k] + x[:, k:]) / 2

    cumulative_area = np.r_[0, area.weights.cumsum()]
    area_below_steps = cumulative_area[area.covariates[:, 0].searchsorted(steps)]
    window_shares = np.diff(area_below_steps, prepend=0, append=1)
    area_means = np.vecdot(window_means, window_shares)

    windows = np.array([row.searchsorted(at) for row, at in zip(steps, held_out, strict=True)])
    return np.asarray(np.take_along_axis(window_means, windows, axis=1) - area_means[:, None])
