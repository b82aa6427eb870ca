"""What a learner sees of a point. Scales, knots and landmarks come from the area's covariates.

They owe nothing to the measured values, so every fold may share them, and a spline's knots span
land that the samples missed.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mrvcore.arrays import Floats, Ints

# A ridge penalty all but spares a column this much longer, so a curve shrinks to a straight line.
_UNPENALISED = 100.0
_KNOTS, _LANDMARKS_PER_COVARIATE, _MOST_LANDMARKS = 5, 12, 100


class Points(NamedTuple):
    """Places, sampled or not. Strata and parts are numbered from 0, and are 0 where unused."""

    covariates: Floats
    strata: Ints
    parts: Ints


Features = Callable[[Points], Floats]


def standardised(area: Points) -> Features:
    """The covariates in standard deviations, then an indicator for each stratum but the first."""
    centres, spreads = area.covariates.mean(axis=0), area.covariates.std(axis=0)
    spreads = np.where(spreads > 1e-11 * np.abs(centres), spreads, np.inf)
    later_strata = np.arange(1, area.strata.max() + 1)
    return lambda points: np.hstack(
        [(points.covariates - centres) / spreads, points.strata[:, None] == later_strata]
    )


def straight(area: Points) -> Features:
    scaled = standardised(area)
    return lambda points: _UNPENALISED * scaled(points)


def splines(area: Points) -> Features:
    """A line, and cubic B-splines in each covariate that takes more than two values."""
    from sklearn.preprocessing import SplineTransformer

    line, levels = straight(area), [np.unique(column) for column in area.covariates.T]
    curved = [j for j, distinct in enumerate(levels) if len(distinct) > 2]
    if not curved:
        return line
    knots = np.column_stack([np.quantile(levels[j], np.linspace(0, 1, _KNOTS)) for j in curved])
    basis = SplineTransformer(knots=knots, extrapolation="linear").fit(knots)
    return lambda points: np.hstack([line(points), basis.transform(points.covariates[:, curved])])


def bumps(area: Points) -> Features:
    """A line, and a Gaussian kernel by Nyström's approximation around some of the area's cells."""
    from sklearn.kernel_approximation import Nystroem

    line, scaled, width = straight(area), standardised(area), area.covariates.shape[1]
    cells = np.unique(scaled(area)[:, :width], axis=0)
    count = min(_LANDMARKS_PER_COVARIATE * width, _MOST_LANDMARKS, len(cells))
    landmarks = cells[np.linspace(0, len(cells) - 1, count).round().astype(int)]
    kernel = Nystroem(gamma=0.25 / width, n_components=count, random_state=0).fit(landmarks)
    return lambda points: np.hstack([line(points), kernel.transform(scaled(points)[:, :width])])


def with_part(area: Points) -> Features:
    """The part's number comes last."""
    scaled = standardised(area)
    return lambda points: np.column_stack([scaled(points), points.parts])


FOR_RIDGE = {"line": straight, "spline": splines, "kernel": bumps}
