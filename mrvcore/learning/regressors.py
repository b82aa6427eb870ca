"""Regressors on scikit-learn, which is imported only when one is trained."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from mrvcore.arrays import Floats

PENALTIES = np.geomspace(0.01, 300, 8)  # with less, curves run wild in a skewed map's tail
NO_PENALTY = np.array([1e-3])
_TREES = 40  # in each of the many forests that cross-fitting grows


class Trained(Protocol):
    def predict(self, features: Any, /) -> Any: ...


def ridge(features: Floats, values: Floats, seed: int, penalties: Floats = PENALTIES) -> Any:
    """The penalty is the one with the least leave-one-out error."""
    from sklearn.linear_model import RidgeCV

    return RidgeCV(penalties, store_cv_results=True, gcv_mode="svd").fit(features, values)


def neighbour_count(n: int) -> int:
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
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        return scaled.fit(features, values)


@dataclass(frozen=True)
class Choice:
    """The candidate that `auto` took, on its own columns of the features."""

    name: str
    model: Trained
    columns: slice

    def predict(self, features: Floats, /) -> Any:
        return self.model.predict(features[:, self.columns])


def choose(features: Floats, values: Floats, seed: int, columns: Mapping[str, slice]) -> Choice:
    """Judge each candidate on training points that it did not see. The line comes first."""
    choices, errors = [], []
    for name, block in columns.items():
        if name == "forest":
            model = forest(features[:, block], values, seed, out_of_bag=True)
            errors.append((values - model.oob_prediction_) ** 2)
        else:
            model = ridge(
                features[:, block], values, seed, NO_PENALTY if name == "line" else PENALTIES
            )
            errors.append(model.cv_results_[:, model.cv_results_.sum(axis=0).argmin()])
        choices.append(Choice(name, model, block))
    return choices[int(clear_winner(np.array(errors)))]


def clear_winner(squared_errors: Floats) -> Any:
    """The best of [candidate, ..., point], if it beats the first by a standard error; else 0."""
    gains = squared_errors[0] - squared_errors
    mean, error = gains.mean(axis=-1), gains.std(axis=-1) / np.sqrt(gains.shape[-1])
    return np.where(mean > error, mean, 0).argmax(axis=0)


def penalties_for(name: str) -> Floats:
    return NO_PENALTY if name == "line" else PENALTIES
