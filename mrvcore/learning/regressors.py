"""Regressors on scikit-learn, which is imported only when one is trained.

Each takes features, values and a seed, and returns a trained model.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from mrvcore.arrays import Floats, Ints
from mrvcore.quiet import warnings_ignored

PENALTIES = np.geomspace(0.01, 300, 8)  # with less, curves run wild in a skewed map's tail
_NO_PENALTY = np.array([1e-3])
_TREES = 40  # in each of the many forests that cross-fitting grows


class Trained(Protocol):
    def predict(self, features: Any, /) -> Any: ...


def ridge(features: Floats, values: Floats, seed: int, penalties: Floats = PENALTIES) -> Any:
    """Ridge regression. The penalty is the one with the least leave-one-out error."""
    from sklearn.linear_model import RidgeCV

    return RidgeCV(penalties, store_cv_results=True, gcv_mode="svd").fit(features, values)


def penalties_for(candidate: str) -> Floats:
    """The ridge penalties that a candidate of `auto` chooses from."""
    if candidate == "line":
        return _NO_PENALTY
    return PENALTIES


def neighbour_count(n: int) -> int:
    """√n / 2, and at least 3."""
    return max(round(n**0.5 / 2), 3)


def neighbours(features: Floats, values: Floats, seed: int) -> Any:
    from sklearn.neighbors import KNeighborsRegressor

    return KNeighborsRegressor(neighbour_count(len(values))).fit(features, values)


def forest(features: Floats, values: Floats, seed: int, *, out_of_bag: bool = False) -> Any:
    from sklearn.ensemble import RandomForestRegressor

    trees = RandomForestRegressor(
        _TREES, min_samples_leaf=3, oob_score=out_of_bag, random_state=seed
    )
    return trees.fit(features, values)


def network(features: Floats, values: Floats, seed: int) -> Any:
    """One hidden layer, with weight decay. Stopping early is part of the regularisation."""
    from sklearn.compose import TransformedTargetRegressor
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.neural_network import MLPRegressor
    from sklearn.preprocessing import StandardScaler

    layer = MLPRegressor(
        hidden_layer_sizes=(8,),
        activation="tanh",
        solver="lbfgs",
        alpha=0.5 * features.shape[1],
        max_iter=60,
        random_state=seed,
    )
    scaled = TransformedTargetRegressor(layer, transformer=StandardScaler(), check_inverse=False)
    with warnings_ignored(ConvergenceWarning):
        return scaled.fit(features, values)


@dataclass(frozen=True)
class ChosenModel:
    """The candidate that `auto` took, on its own columns of the features."""

    name: str
    model: Trained
    columns: slice

    def predict(self, features: Floats, /) -> Any:
        return self.model.predict(features[:, self.columns])


def choose(
    features: Floats, values: Floats, seed: int, columns: Mapping[str, slice]
) -> ChosenModel:
    """Judge each candidate on training points that it did not see. The line comes first."""
    candidates = []
    squared_errors = []
    for name, its_columns in columns.items():
        if name == "forest":
            model = forest(features[:, its_columns], values, seed, out_of_bag=True)
            squared_errors.append((values - model.oob_prediction_) ** 2)
        else:
            model = ridge(features[:, its_columns], values, seed, penalties_for(name))
            best_penalty = model.cv_results_.sum(axis=0).argmin()
            squared_errors.append(model.cv_results_[:, best_penalty])
        candidates.append(ChosenModel(name, model, its_columns))
    return candidates[int(clear_winner(np.array(squared_errors)))]


def clear_winner(squared_errors: Floats) -> Ints:
    """The candidate that gains most on the first, if by over a standard error, or else the first.

    The errors are [candidate, point], or [candidate, replicate, point] for a winner of each.
    """
    gains = squared_errors[0] - squared_errors
    mean_gains = gains.mean(axis=-1)
    standard_errors = gains.std(axis=-1) / np.sqrt(gains.shape[-1])
    clear_gains = np.where(mean_gains > standard_errors, mean_gains, 0)
    return np.asarray(clear_gains.argmax(axis=0))
