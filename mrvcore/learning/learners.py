"""The learners. A new one is a choice of features, a regressor, and an entry in LEARNERS.

The regressor is a function in `regressors.py` that trains a model from features, values and a seed.
The flags and Your samples follow from the entry. To show the learner on Cleverer models, add it to
`ON_REQUEST` in `mrvcore/simulation/experiments/learners.py`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.learning import features, regressors
from mrvcore.learning.features import Features, LearnerInputs
from mrvcore.learning.mixed import mixed
from mrvcore.learning.regressors import Trained

Train = Callable[[Floats, Floats, int], Trained]  # from features, values and a seed


@runtime_checkable
class Regressor(Protocol):
    """A user's model, in the manner of scikit-learn."""

    def fit(self, covariates: Any, values: Any, /) -> Any: ...

    def predict(self, covariates: Any, /) -> Any: ...


class PreparedLearner(NamedTuple):
    """A learner whose features are fitted to one area."""

    features: Features
    train: Train


Prepare = Callable[[LearnerInputs], PreparedLearner]


@dataclass(frozen=True)
class Learner:
    title: str
    about: str
    prepare: Prepare
    needs_parts: bool = False


def _combined(make_features: Callable[[LearnerInputs], Features], train: Train) -> Prepare:
    return lambda area: PreparedLearner(make_features(area), train)


def _automatic(area: LearnerInputs) -> PreparedLearner:
    """All the candidates' features side by side. A forest competes if covariates could interact."""
    candidates = {name: make_features(area) for name, make_features in features.FOR_RIDGE.items()}
    if area.covariates.shape[1] > 1:
        candidates["forest"] = features.standardised(area)

    first_point = LearnerInputs(area.covariates[:1], area.strata[:1], area.parts[:1])
    columns = {}
    start = 0
    for name, features_at in candidates.items():
        end = start + features_at(first_point).shape[1]
        columns[name] = slice(start, end)
        start = end

    def side_by_side(points: LearnerInputs) -> Floats:
        return np.hstack([features_at(points) for features_at in candidates.values()])

    return PreparedLearner(side_by_side, partial(regressors.choose, columns=columns))


LEARNERS = {
    "spline": Learner(
        "Spline",
        "A smooth curve in each covariate, which straightens when the samples show no bend.",
        _combined(features.splines, regressors.ridge),
    ),
    "kernel": Learner(
        "Kernel",
        "A smooth surface in all the covariates together.",
        _combined(features.radial_basis, regressors.ridge),
    ),
    "neighbours": Learner(
        "Nearest neighbours",
        "The mean of the few samples whose covariates are most alike.",
        _combined(features.standardised, regressors.neighbours),
    ),
    "forest": Learner(
        "Random forest",
        "The mean of many decision trees. It suits many covariates, classes and thresholds.",
        _combined(features.standardised, regressors.forest),
    ),
    "network": Learner(
        "Neural network",
        "A small network with one hidden layer.",
        _combined(features.standardised, regressors.network),
    ),
    "mixed": Learner(
        "Mixed model",
        "A straight line, raised or lowered for each farm as far as its samples warrant.",
        _combined(features.with_part, mixed),
        needs_parts=True,
    ),
    "auto": Learner(
        "Automatic choice",
        "The straight line, unless a spline, kernel or forest clearly predicts better.",
        _automatic,
    ),
}


def users_learner(model: Regressor, covariates: object) -> Learner:
    """Each fold trains a fresh copy of the model, on the covariates as they are.

    If `covariates` is a DataFrame, the model gets DataFrames too, so that it can pick by name.
    """
    as_table = partial(_table_like, covariates)

    def train(rows: Floats, values: Floats, seed: int) -> Trained:
        copy = _seeded_copy(model, seed)
        copy.fit(as_table(rows), values)
        return _OnTables(copy, as_table)

    return Learner(type(model).__name__, "", _combined(features.unchanged, train))


def _seeded_copy(model: Regressor, seed: int) -> Any:
    """An untrained copy, with the seed in place of each `random_state` that is not set."""
    from sklearn.base import clone

    copy = clone(model, safe=False)
    if not hasattr(copy, "get_params"):
        return copy
    seeds = {
        name: seed
        for name, value in copy.get_params().items()
        if name.endswith("random_state") and value is None
    }
    if seeds:
        copy.set_params(**seeds)
    return copy


def _table_like(example: Any, rows: Floats) -> Any:
    is_data_frame = hasattr(example, "iloc") and hasattr(example, "columns")
    if is_data_frame:
        return type(example)(rows, columns=example.columns)
    return rows


class _OnTables(NamedTuple):
    model: Regressor
    as_table: Callable[[Floats], Any]

    def predict(self, rows: Floats, /) -> Any:
        return self.model.predict(self.as_table(rows))
