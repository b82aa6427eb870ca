"""An estimate from a learned model, with what a verifier and a map need."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib.metadata import version

import numpy as np
from numpy.typing import ArrayLike

from mrvcore.arrays import Floats
from mrvcore.errors import InputError
from mrvcore.estimation import Fit, Grid
from mrvcore.estimation.area import checked_cells
from mrvcore.estimation.design import group_means
from mrvcore.learning.cross_fitting import Training, predicted
from mrvcore.learning.matching import mismatch


@dataclass(frozen=True, eq=False)
class LearnedFit(Fit):
    """The regression on a cross-fitted learner's predictions."""

    model: str
    seed: int
    predictions: Floats = field(repr=False)  # at each sample, by models that did not see it
    covariate: Floats = field(repr=False)  # the same, less those models' means over the area
    split_means: Floats = field(repr=False)  # the estimate from each split into folds, alone
    choices: Mapping[str, int] = field(repr=False)  # for "auto": the folds that took each model
    columns: list[str] | None = field(repr=False)
    training: Training = field(repr=False)

    @property
    def split_spread(self) -> float | None:
        """The standard deviation of the splits' estimates. None with only one split."""
        return float(self.split_means.std(ddof=1)) if len(self.split_means) > 1 else None

    @property
    def sampled_cells(self) -> int | None:
        """How many points stood for the area, or None if every cell was used."""
        return len(self.training.area.weights) if self.training.area.is_sample else None

    @property
    def versions(self) -> dict[str, str]:
        """The libraries that, with the seed, fix the result."""
        return {name: version(name) for name in ("scikit-learn", "numpy", "scipy")}

    def mismatch(self, names: Sequence[str] | None = None) -> str | None:
        """Why the area's rows cannot be the land that was sampled, if that is plain.

        The estimate is then not to be reported. `names` are the covariates', for the sentence.
        """
        training = self.training
        numbered = [f"covariate {j + 1}" for j in range(training.covariates.shape[1])]
        return mismatch(
            training.covariates,
            training.design.weights,
            training.area,
            names or self.columns or numbered,
            only_means=training.learner.needs_parts,
        )

    def predict(self, cells: Grid | ArrayLike) -> Floats:
        """The predicted map at some cells, which name their strata and parts if the area did.

        One model is trained on all the samples. Its pattern is scaled by the estimate's slope,
        and shifted so that the map's mean over the area is the estimate.
        """
        training, design = self.training, self.training.design
        rows, strata, parts = checked_cells(
            cells, self.columns, training.covariates.shape[1], design
        )
        if training.area.is_stratified and strata is None:
            raise InputError("The cells must name their strata, as in Grid(rows, strata=labels).")
        if strata is None or not training.area.is_stratified:
            strata, levels = np.zeros(len(rows), dtype=np.int64), np.array([self.mean])
        else:
            levels = self._stratum_means()
        model, means = training.whole
        pattern = predicted(model, training.recipe.features(training.points(rows, strata, parts)))
        slopes = np.broadcast_to(self.slopes, len(design.groups))
        return np.asarray(levels[strata] + slopes[strata] * (pattern - means[strata]))

    def _stratum_means(self) -> Floats:
        design = self.training.design
        slopes = np.broadcast_to(self.slopes, len(design.groups))[design.strata]
        return group_means(
            self.training.values - slopes * self.covariate, design.strata, design.weights
        )
