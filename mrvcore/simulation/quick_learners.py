"""Some learners on one covariate, trained on many simple random samples at once.

They are those of `mrvcore.learning` specialised for speed, and the tests hold them to it. Arrays
are [replicate, sample].
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from mrvcore.arrays import Floats, Ints, Mask
from mrvcore.estimation.area import Area
from mrvcore.learning import features
from mrvcore.learning.cross_fitting import FOLDS
from mrvcore.learning.features import Points
from mrvcore.learning.regressors import NO_PENALTY, PENALTIES, clear_winner, neighbour_count

QUICK = ("spline", "kernel", "neighbours", "auto")
_VIEWS = {"line": features.straight, "spline": features.splines, "kernel": features.bumps}


class _Ridge(NamedTuple):
    covariate: Floats  # the predictions less their mean over the area
    squared_errors: Floats  # of the training points, each left out in turn


def learned_covariates(
    models: Collection[str], x: Floats, z: Floats, area: Area, folds: Ints
) -> dict[str, tuple[Floats, Floats]]:
    """Each model's covariate when cross-fitted, and when trained on the very points it predicts.

    The rows of `area` are in order. Every replicate has the same `folds`.
    """
    columns, cells = {}, _points(area.covariates[:, 0])
    for name, view in _VIEWS.items():
        if name in models or "auto" in models:
            transform = view(cells)
            centred = transform(_points(x.ravel())) - area.weights @ transform(cells)
            columns[name] = centred.reshape(*x.shape, -1)

    def predict(trained: Mask, held: Mask) -> dict[str, Floats]:
        ridges = {
            name: _ridge(
                seen[:, trained],
                z[:, trained],
                seen[:, held],
                NO_PENALTY if name == "line" else PENALTIES,
            )
            for name, seen in columns.items()
        }
        results = {name: ridge.covariate for name, ridge in ridges.items()}
        if "auto" in models:
            covariates, errors = map(np.array, zip(*ridges.values(), strict=True))
            results["auto"] = covariates[clear_winner(errors), np.arange(len(z))]
        if "neighbours" in models:
            results["neighbours"] = _neighbours(x[:, trained], z[:, trained], x[:, held], area)
        return results

    crossed = {model: np.zeros(z.shape) for model in models}
    for held in (split == fold for split in folds for fold in range(FOLDS)):
        predictions = predict(~held, held)
        for model in models:
            crossed[model][:, held] += predictions[model] / len(folds)
    everything = np.ones(z.shape[1], dtype=bool)
    naive = predict(everything, everything)
    return {model: (crossed[model], naive[model]) for model in models}


def _points(values: Floats) -> Points:
    unused = np.zeros(len(values), dtype=np.int64)
    return Points(values[:, None], unused, unused)


def _ridge(seen: Floats, z: Floats, wanted: Floats, penalties: Floats) -> _Ridge:
    """On the columns' principal axes, every penalty's leave-one-out errors cost two products."""
    seen, z = seen - seen.mean(axis=1, keepdims=True), z - z.mean(axis=1, keepdims=True)
    spreads, axes = np.linalg.eigh(seen.mT @ seen)
    turned, shrinkage = seen @ axes, 1 / (spreads[:, None] + penalties[:, None])
    slopes = (z[:, None] @ turned) * shrinkage  # [replicate, penalty, axis]
    slack = 1 - 1 / z.shape[1] - shrinkage @ (turned * turned).mT
    errors = (z[:, None] - slopes @ turned.mT) / slack
    best = np.arange(len(z)), np.vecdot(errors, errors).argmin(axis=1)
    return _Ridge(np.matvec(wanted, np.matvec(axes, slopes[best])), errors[best] ** 2)


def _neighbours(x: Floats, z: Floats, wanted: Floats, area: Area) -> Floats:
    """On a line, the nearest k are a window of the sorted points, which steps at midpoints."""
    k, order = neighbour_count(x.shape[1]), x.argsort(axis=1)
    x, z = np.take_along_axis(x, order, 1), np.take_along_axis(z, order, 1)
    windows = np.lib.stride_tricks.sliding_window_view(z, k, axis=1).mean(axis=2)
    steps = (x[:, :-k] + x[:, k:]) / 2
    below = np.r_[0, area.weights.cumsum()][area.covariates[:, 0].searchsorted(steps)]
    places = np.array([row.searchsorted(at) for row, at in zip(steps, wanted, strict=True)])
    means = np.vecdot(windows, np.diff(below, prepend=0, append=1))
    return np.asarray(np.take_along_axis(windows, places, 1) - means[:, None])
