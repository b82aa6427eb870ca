"""The learners. A new one is a way to see the covariates, a regressor, and an entry in LEARNERS."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, pairwise
from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.learning import features, regressors
from mrvcore.learning.features import Features, Points
from mrvcore.learning.mixed import mixed
from mrvcore.learning.regressors import Trained

Train = Callable[[Any, Floats, int], Trained]  # from features, values and a seed


@runtime_checkable
class Regressor(Protocol):
    """A model of your own, in the manner of scikit-learn."""

    def fit(self, covariates: Any, values: Any, /) -> Any: ...

    def predict(self, covariates: Any, /) -> Any: ...


class Recipe(NamedTuple):
    """A learner made ready for one area."""

    features: Features
    train: Train


@dataclass(frozen=True)
class Learner:
    title: str
    about: str
    recipe: Callable[[Points], Recipe]
    needs_parts: bool = False


def _of(view: Callable[[Points], Features], train: Train) -> Callable[[Points], Recipe]:
    return lambda area: Recipe(view(area), train)


def _automatic(area: Points) -> Recipe:
    """The forest competes only where covariates could interact."""
    views = {"line": features.straight, "spline": features.splines, "kernel": features.bumps}
    if area.covariates.shape[1] > 1:
        views["forest"] = features.standardised
    blocks = [view(area) for view in views.values()]
    first = Points._make(column[:1] for column in area)
    ends = pairwise(accumulate((block(first).shape[1] for block in blocks), initial=0))
    columns = {name: slice(*end) for name, end in zip(views, ends, strict=True)}
    return Recipe(
        lambda points: np.hstack([block(points) for block in blocks]),
        partial(regressors.choose, columns=columns),
    )


LEARNERS = {
    "spline": Learner(
        "Spline",
        "A smooth curve in each covariate, which straightens when the samples show no bend.",
        _of(features.splines, regressors.ridge),
    ),
    "kernel": Learner(
        "Kernel",
        "A smooth surface in all the covariates together.",
        _of(features.bumps, regressors.ridge),
    ),
    "neighbours": Learner(
        "Nearest neighbours",
        "The mean of the few samples whose covariates are most alike.",
        _of(features.standardised, regressors.neighbours),
    ),
    "forest": Learner(
        "Random forest",
        "The mean of many decision trees. It suits many covariates, classes and thresholds.",
        _of(features.standardised, regressors.forest),
    ),
    "network": Learner(
        "Neural network",
        "A small network with one hidden layer.",
        _of(features.standardised, regressors.network),
    ),
    "mixed": Learner(
        "Mixed model",
        "A straight line, raised or lowered for each farm as far as its samples warrant.",
        _of(features.with_part, mixed),
        needs_parts=True,
    ),
    "auto": Learner(
        "Automatic choice",
        "The straight line, unless a spline, kernel or forest clearly predicts better.",
        _automatic,
    ),
}


def own_learner(model: Regressor, table: Callable[[Floats], Any]) -> Learner:
    """Each fold trains a fresh copy, on the covariates as they are. `table` names their columns."""

    def train(rows: Any, values: Floats, seed: int) -> Trained:
        from sklearn.base import clone

        copy = clone(model, safe=False)
        settings = copy.get_params() if hasattr(copy, "get_params") else {}
        if unseeded := [k for k, v in settings.items() if k.endswith("random_state") and v is None]:
            copy.set_params(**dict.fromkeys(unseeded, seed))
        copy.fit(table(rows), values)
        return _OnTables(copy, table)

    return Learner(
        type(model).__name__, "", _of(lambda area: lambda points: points.covariates, train)
    )


class _OnTables(NamedTuple):
    model: Regressor
    table: Callable[[Floats], Any]

    def predict(self, rows: Floats, /) -> Any:
        return self.model.predict(self.table(rows))
