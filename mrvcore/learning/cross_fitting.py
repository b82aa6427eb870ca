"""Cross-fitting, which turns any learner into one covariate whose mean over the area is zero."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mrvcore.arrays import Floats, Ints
from mrvcore.errors import ModelError
from mrvcore.estimation import Design, Fit
from mrvcore.estimation.area import Area
from mrvcore.estimation.estimator import design_based, regression, with_first_phase
from mrvcore.learning.features import Points
from mrvcore.learning.learners import Learner, Recipe
from mrvcore.learning.regressors import Choice, Trained

FOLDS, SPLITS = 5, 5
FEWEST_SAMPLES = 20
_SAMPLES_PER_STRATUM = 10  # with fewer on average, a learner is not told the strata


class Split(NamedTuple):
    """What the models of one split into folds predict, or the mean of several splits."""

    predictions: Floats  # at each sample, by the model that did not see it
    covariate: Floats  # the same, less that model's mean over the sample's stratum
    over_area: Floats  # the covariate in each row of the area, averaged over the models


def draw_folds(design: Design, splits: int, rng: np.random.Generator) -> Ints:
    """[split, sample]: the samples are dealt into folds, at random within each stratum."""
    n = len(design.strata)
    folds = np.empty((splits, n), dtype=np.int64)
    for split in folds:
        split[np.lexsort((rng.random(n), design.strata))] = np.arange(n) % FOLDS
    return folds


@dataclass(frozen=True, eq=False)
class Training:
    """A learner, a checked sample and the area that it was drawn from."""

    learner: Learner
    values: Floats
    covariates: Floats
    parts: np.ndarray | None  # labels, like the area's
    design: Design
    area: Area
    seed: int

    def points(self, covariates: Floats, strata: Ints, parts: np.ndarray | None) -> Points:
        """Number strata and parts as the learner knows them. An unsampled part is -1."""
        few_strata = len(self.design.groups) * _SAMPLES_PER_STRATUM <= len(self.values)
        numbers = np.zeros(len(covariates), dtype=np.int64)
        if self.learner.needs_parts and parts is not None and self.parts is not None:
            names = np.unique(self.parts)
            numbers = np.where(np.isin(parts, names), np.searchsorted(names, parts), -1)
        return Points(covariates, strata * (self.area.is_stratified and few_strata), numbers)

    @cached_property
    def cells(self) -> Points:
        return self.points(self.area.covariates, self.area.strata, self.area.parts)

    @cached_property
    def recipe(self) -> Recipe:
        return self.learner.recipe(self.cells)

    @cached_property
    def _at_samples(self) -> Floats:
        return self.recipe.features(self.points(self.covariates, self.design.strata, self.parts))

    @cached_property
    def _in_area(self) -> Floats:
        return self.recipe.features(self.cells)

    @cached_property
    def whole(self) -> tuple[Trained, Floats]:
        """The model trained on every sample, and its mean in each stratum."""
        model = self.recipe.train(self._at_samples, self.values, self.seed)
        return model, self.area.means(predicted(model, self._in_area), self.design)

    def split(self, folds: Ints, seed: int, choices: Counter[str]) -> Split:
        """Train without each fold in turn. What `auto` takes is counted in `choices`."""
        predictions, covariate = np.empty((2, len(self.values)))
        over_area = np.zeros(len(self.area.weights))
        for fold in range(FOLDS):
            held = folds == fold
            model = self.recipe.train(self._at_samples[~held], self.values[~held], seed + fold)
            predictions[held] = predicted(model, self._at_samples[held])
            everywhere = predicted(model, self._in_area)
            means = self.area.means(everywhere, self.design)
            covariate[held] = predictions[held] - means[self.design.strata[held]]
            over_area += self.design.weights[held].sum() * (everywhere - means[self.area.strata])
            if isinstance(model, Choice):
                choices[model.name] += 1
        return Split(predictions, covariate, over_area)

    def splits(self, folds: Ints) -> tuple[list[Split], Counter[str]]:
        seeds = np.random.default_rng([self.seed, 1]).integers(2**31, size=len(folds)).tolist()
        choices: Counter[str] = Counter()
        return [self.split(*pair, choices) for pair in zip(folds, seeds, strict=True)], choices

    def fit(self, split: Split, *, separate: bool = False) -> Fit:
        """Regression on the learned covariate. Its slope switches a useless model off."""
        if np.ptp(self.design.centred(split.covariate)) <= 1e-9 * np.abs(self.values).max():
            return replace(design_based(self.values, self.design), slopes=np.zeros(1))
        x, zeros = split.covariate[:, None], np.zeros((len(self.design.groups), 1))
        fit = regression(self.values, x, zeros, self.design, "jackknife", separate=separate)
        return with_first_phase(fit, replace(self.area, covariates=split.over_area[:, None]))

    def naive_fit(self) -> Fit:
        """The usual way, for teaching: the model's mean, and the errors on its training points."""
        model, means = self.whole
        errors = design_based(self.values - predicted(model, self._at_samples), self.design)
        return replace(errors, mean=errors.mean + float(self.design.shares @ means))


def averaged(splits: list[Split]) -> Split:
    return Split._make(np.mean(quantity, axis=0) for quantity in zip(*splits, strict=True))


def predicted(model: Trained, features: Floats) -> Floats:
    predictions = np.asarray(model.predict(features), dtype=float).ravel()
    if len(predictions) != len(features) or not np.isfinite(predictions).all():
        raise ModelError("The model must predict one finite number for each row.")
    return predictions
