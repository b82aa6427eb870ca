"""Cross-fitting, which turns any learner into one covariate whose mean over the area is zero.

With m₋ₖ the model that was trained without the fold of point k, that point's covariate is

    c_k = m₋ₖ(x_k) - the mean of m₋ₖ over the point's stratum

It then enters the regression estimator like any other. docs/learners.md gives the steps.
"""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mrvcore.arrays import Floats, Ints
from mrvcore.errors import ModelError
from mrvcore.estimation import Design, Fit
from mrvcore.estimation.area import Area, Labels
from mrvcore.estimation.estimator import design_based, regression, with_first_phase
from mrvcore.learning.features import LearnerInputs
from mrvcore.learning.learners import Learner, PreparedLearner
from mrvcore.learning.regressors import ChosenModel, Trained

FOLDS = 5
SPLITS = 5
FEWEST_SAMPLES = 20
UNSAMPLED_PART = -1
_SAMPLES_PER_STRATUM = 10  # with fewer on average, a learner is not told the strata


class CrossFit(NamedTuple):
    """What the models of one split into folds predict, or the mean of several splits."""

    predictions: Floats  # at each sample, by the model that did not see it
    covariate: Floats  # the same, less that model's mean over the sample's stratum
    over_area: Floats  # the covariate in each row of the area, averaged over the models
    choices: Counter[str]  # how many folds took each of the candidates of `auto`


def draw_folds(design: Design, splits: int, rng: np.random.Generator) -> Ints:
    """[split, sample]: the points or whole clusters are dealt into folds, at random in strata."""
    n = design.unit_count
    folds = np.empty((splits, n), dtype=np.int64)
    for split in folds:
        shuffled_within_strata = np.lexsort((rng.random(n), design.unit_strata))
        split[shuffled_within_strata] = np.arange(n) % FOLDS
    if design.clusters is None:
        return folds
    return folds[:, design.clusters]


@dataclass(frozen=True, eq=False)
class Training:
    """A learner, a checked sample and the area that it was drawn from."""

    learner: Learner
    values: Floats
    covariates: Floats
    parts: Labels | Ints | None  # labelled like the area's
    design: Design
    area: Area
    seed: int

    def cross_fits(self, folds: Ints) -> list[CrossFit]:
        """One for each split of `folds`."""
        seeds = np.random.default_rng([self.seed, 1]).integers(2**31, size=len(folds)).tolist()
        return [self._cross_fit(split, seed) for split, seed in zip(folds, seeds, strict=True)]

    def _cross_fit(self, folds: Ints, seed: int) -> CrossFit:
        predictions = np.empty(len(self.values))
        covariate = np.empty(len(self.values))
        over_area = np.zeros(len(self.area.weights))
        choices: Counter[str] = Counter()
        for fold in range(FOLDS):
            held_out = folds == fold
            rest = ~held_out
            model = self._prepared.train(self._at_samples[rest], self.values[rest], seed + fold)
            predictions[held_out] = predicted(model, self._at_samples[held_out])

            everywhere = predicted(model, self._in_area)
            stratum_means = self.area.means(everywhere, self.design)
            held_out_strata = self.design.strata[held_out]
            covariate[held_out] = predictions[held_out] - stratum_means[held_out_strata]
            fold_weight = self.design.weights[held_out].sum()
            over_area += fold_weight * (everywhere - stratum_means[self.area.strata])
            if isinstance(model, ChosenModel):
                choices[model.name] += 1
        return CrossFit(predictions, covariate, over_area, choices)

    def fit(self, cross_fit: CrossFit, *, separate: bool = False) -> Fit:
        """Regression on the learned covariate. Its slope switches a useless model off."""
        spread = np.ptp(self.design.centred(cross_fit.covariate))
        learned_nothing = spread <= 1e-9 * np.abs(self.values).max()
        if learned_nothing:
            return replace(design_based(self.values, self.design), slopes=np.zeros(1))
        x = cross_fit.covariate[:, None]
        means = np.zeros((len(self.design.groups), 1))
        fit = regression(self.values, x, means, self.design, "jackknife", separate=separate)
        return with_first_phase(fit, replace(self.area, covariates=cross_fit.over_area[:, None]))

    def naive_fit(self) -> Fit:
        """For teaching: the model's mean, plus the mean residual on its own training points."""
        model, stratum_means = self.on_all_samples
        residuals = design_based(self.values - predicted(model, self._at_samples), self.design)
        return replace(residuals, mean=residuals.mean + float(self.design.shares @ stratum_means))

    @cached_property
    def on_all_samples(self) -> tuple[Trained, Floats]:
        """The model that is trained on every sample, and its mean in each stratum."""
        model = self._prepared.train(self._at_samples, self.values, self.seed)
        return model, self.area.means(predicted(model, self._in_area), self.design)

    def predict(self, covariates: Floats, strata: Ints, parts: Labels | Ints | None) -> Floats:
        """What that model predicts at some points."""
        model, _ = self.on_all_samples
        return predicted(model, self._prepared.features(self._inputs(covariates, strata, parts)))

    def _inputs(
        self, covariates: Floats, strata: Ints, parts: Labels | Ints | None
    ) -> LearnerInputs:
        """Some points, with their strata and parts numbered as the learner knows them."""
        strata_are_large = len(self.design.groups) * _SAMPLES_PER_STRATUM <= len(self.values)
        if not (self.area.is_stratified and strata_are_large):
            strata = np.zeros_like(strata)
        part_numbers = np.zeros(len(covariates), dtype=np.int64)
        if self.learner.needs_parts and parts is not None and self.parts is not None:
            sampled = np.unique(self.parts)
            positions = np.searchsorted(sampled, parts)
            part_numbers = np.where(np.isin(parts, sampled), positions, UNSAMPLED_PART)
        return LearnerInputs(covariates, strata, part_numbers)

    @cached_property
    def _area_inputs(self) -> LearnerInputs:
        return self._inputs(self.area.covariates, self.area.strata, self.area.parts)

    @cached_property
    def _prepared(self) -> PreparedLearner:
        return self.learner.prepare(self._area_inputs)

    @cached_property
    def _at_samples(self) -> Floats:
        samples = self._inputs(self.covariates, self.design.strata, self.parts)
        return self._prepared.features(samples)

    @cached_property
    def _in_area(self) -> Floats:
        return self._prepared.features(self._area_inputs)


def averaged(cross_fits: list[CrossFit]) -> CrossFit:
    return CrossFit(
        predictions=np.mean([each.predictions for each in cross_fits], axis=0),
        covariate=np.mean([each.covariate for each in cross_fits], axis=0),
        over_area=np.mean([each.over_area for each in cross_fits], axis=0),
        choices=sum((each.choices for each in cross_fits), Counter[str]()),
    )


def predicted(model: Trained, features: Floats) -> Floats:
    predictions = np.asarray(model.predict(features), dtype=float).ravel()
    if len(predictions) != len(features) or not np.isfinite(predictions).all():
        raise ModelError("The model must predict one finite number for each row.")
    return predictions
