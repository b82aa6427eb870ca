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
from mrvcore.learning.cross_fitting import Training
from mrvcore.learning.matching import mismatch


@dataclass(frozen=True, eq=False)
class LearnedFit(Fit):
    """The regression on a cross-fitted learner's predictions, as `estimate` returns it.

    It has all that a `Fit` has, and these besides.

    Attributes:
        model: The learner's name.
        seed: The seed of its folds, and of its random choices.
        predictions: At each sample, by the models that did not see it.
        covariate: The same, less those models' means over the area.
        split_means: The estimate from each split into folds, alone.
        choices: For "auto", how many folds took each candidate.
        columns: The covariates' names, if they had any.
        training: For internal use: the sample and the area, from which `predict` trains.

    >>> import mrvcore
    >>> cells = np.linspace(0, 1, 1001)
    >>> x = np.random.default_rng(0).choice(cells, 60)
    >>> fit = mrvcore.estimate(50 + 120 * x**2, covariates=x, population=cells, model="spline")
    >>> round(fit.mean), fit.predict([0.5]).round().tolist(), fit.mismatch()
    (90, [80.0], None)
    """

    model: str
    seed: int
    predictions: Floats = field(repr=False)
    covariate: Floats = field(repr=False)
    split_means: Floats = field(repr=False)
    choices: Mapping[str, int] = field(repr=False)
    columns: list[str] | None = field(repr=False)
    training: Training = field(repr=False)

    @property
    def split_spread(self) -> float | None:
        """The standard deviation of the splits' estimates. None with only one split."""
        if len(self.split_means) == 1:
            return None
        return float(self.split_means.std(ddof=1))

    @property
    def sampled_cells(self) -> int | None:
        """How many points stood for the area, or None if every cell was used."""
        if not self.training.area.is_sample:
            return None
        return len(self.training.area.weights)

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
            training.design,
            training.area,
            names or self.columns or numbered,
            only_means=training.learner.needs_parts,
        )

    def predict(self, cells: Grid | ArrayLike) -> Floats:
        """The predicted map at some cells, which name their strata and parts if the area did.

        One model is trained on all the samples. Its pattern is scaled by the estimate's slope,
        and shifted so that the map's mean over the area is the estimate.
        """
        training = self.training
        design = training.design
        covariate_count = training.covariates.shape[1]
        rows, strata, parts = checked_cells(cells, self.columns, covariate_count, design)
        if not training.area.is_stratified:
            strata = np.zeros(len(rows), dtype=np.int64)
            levels = np.array([self.mean])
        elif strata is None:
            raise InputError("The cells must name their strata, as in Grid(rows, strata=labels).")
        else:
            levels = self._stratum_estimates()
        _, model_means = training.on_all_samples
        pattern = training.predict(rows, strata, parts) - model_means[strata]
        return np.asarray(levels[strata] + self._stratum_slopes()[strata] * pattern)

    def _stratum_slopes(self) -> Floats:
        return np.broadcast_to(self.slopes, len(self.training.design.groups))

    def _stratum_estimates(self) -> Floats:
        design = self.training.design
        corrected = self.training.values - self._stratum_slopes()[design.strata] * self.covariate
        return group_means(corrected, design.strata, design.weights)
