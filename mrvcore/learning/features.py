"""What a learner sees of a point. Scales, knots and landmarks come from the area's covariates.

They owe nothing to the measured values, so every fold may share them, and a spline's knots span
land that the samples missed. Each function here takes the area's points, and returns the function
that gives the features of any points.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mrvcore.arrays import Floats, Ints

# A ridge penalty all but spares a column this much longer, so a curve shrinks to a straight line.
_UNPENALISED = 100.0
_KNOTS = 5
_LANDMARKS_PER_COVARIATE = 12
_MOST_LANDMARKS = 100


class LearnerInputs(NamedTuple):
    """Points, sampled or not. Strata and parts are numbered from 0, and are 0 where unused."""

    covariates: Floats
    strata: Ints
    parts: Ints


Features = Callable[[LearnerInputs], Floats]


def centres_and_spreads(covariates: Floats) -> tuple[Floats, Floats]:
    """Each column's mean and standard deviation. A constant's is infinite, so it scales to 0."""
    centres = covariates.mean(axis=0)
    spreads = covariates.std(axis=0)
    varies = spreads > 1e-11 * np.abs(centres)
    return centres, np.where(varies, spreads, np.inf)


def standardised(area: LearnerInputs) -> Features:
    """The covariates in standard deviations, then an indicator for each stratum but the first."""
    centres, spreads = centres_and_spreads(area.covariates)
    later_strata = np.arange(1, area.strata.max() + 1)

    def features(points: LearnerInputs) -> Floats:
        indicators = points.strata[:, None] == later_strata
        return np.hstack([(points.covariates - centres) / spreads, indicators])

    return features


def straight(area: LearnerInputs) -> Features:
    """A straight line, which a ridge penalty leaves alone."""
    scaled = standardised(area)
    return lambda points: _UNPENALISED * scaled(points)


def splines(area: LearnerInputs) -> Features:
    """A line, and cubic B-splines in each covariate that takes more than two values."""
    from sklearn.preprocessing import SplineTransformer

    line = straight(area)
    levels = [np.unique(column) for column in area.covariates.T]
    curved = [j for j, distinct in enumerate(levels) if len(distinct) > 2]
    if not curved:
        return line
    knots = np.column_stack([np.quantile(levels[j], np.linspace(0, 1, _KNOTS)) for j in curved])
    basis = SplineTransformer(knots=knots, extrapolation="linear").fit(knots)
    return lambda points: np.hstack([line(points), basis.transform(points.covariates[:, curved])])


def radial_basis(area: LearnerInputs) -> Features:
    """A line, and the Gaussian kernel exp(-|x - x'|² / 4p) of p standardised covariates.

    The kernel is Nyström's approximation, around some of the area's cells as landmarks.
    """
    from sklearn.kernel_approximation import Nystroem

    line = straight(area)
    scaled = standardised(area)
    p = area.covariates.shape[1]
    cells = np.unique(scaled(area)[:, :p], axis=0)
    count = min(_LANDMARKS_PER_COVARIATE * p, _MOST_LANDMARKS, len(cells))
    landmarks = cells[np.linspace(0, len(cells) - 1, count).round().astype(int)]
    kernel = Nystroem(gamma=0.25 / p, n_components=count, random_state=0).fit(landmarks)
    return lambda points: np.hstack([line(points), kernel.transform(scaled(points)[:, :p])])


def with_part(area: LearnerInputs) -> Features:
    """The standardised features, and last the number of the point's part."""
    scaled = standardised(area)
    return lambda points: np.column_stack([scaled(points), points.parts])


def unchanged(area: LearnerInputs) -> Features:
    """The covariates as they are."""
    return lambda points: points.covariates


# The ridge regressions that `auto` compares. The line must come first.
FOR_RIDGE = {"line": straight, "spline": splines, "kernel": radial_basis}
