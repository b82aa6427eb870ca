"""A pilot's variogram: of its values, less the map and any trend across the land."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.errors import InputError
from mrvcore.spatial.covariance import USUAL_FAMILY, VariogramModel
from mrvcore.spatial.diagnostics import (
    FitSpread,
    fit_spread,
    neighbour_score,
    regression_residuals,
)
from mrvcore.spatial.empirical import EmpiricalVariogram, LagClasses
from mrvcore.spatial.fitting import FEWEST_LAGS, fit_best_family, fit_model
from mrvcore.variography.points import PilotPoints, read_points
from mrvcore.variography.request import BEST_FAMILY, VariogramRequest

_SCORE_OF_A_PATTERN = 2.33  # pure noise reaches it about once in a hundred times
# Shares of the variance that a plane explains. Broad patterns alone often give it a fifth.
_CLEAR_TREND = 0.5
_POSSIBLE_TREND = 0.25


@dataclass(frozen=True, eq=False)
class PilotVariogram:
    points: PilotPoints
    classes: LagClasses
    empirical: EmpiricalVariogram
    model: VariogramModel  # in metres, and the values' unit squared
    r2: float | None  # the share of the variance that the map explains, if there is a map
    trend_share: float | None  # the share of the rest that a trend explains, if one was removed

    @property
    def n(self) -> int:
        return len(self.points.values)

    @property
    def has_pattern(self) -> bool:
        return self.model.range > 0

    @property
    def levels_off(self) -> bool:
        """Whether the sill is reached within the lags, so that the range was seen."""
        return self.model.range <= self.classes.median_distance

    @cached_property
    def spread(self) -> FitSpread | None:
        """How rough the fit is. Pure noise has no range to be rough."""
        if not self.has_pattern:
            return None
        return fit_spread(self.points.places, self.model)


def fit_pilot(request: VariogramRequest) -> PilotVariogram:
    """Read the pilot, and fit its variogram."""
    return fit_points(read_points(request), request.covariance)


def fit_points(points: PilotPoints, family: str) -> PilotVariogram:
    """A trend is removed if it is clear, or if it may be why the variogram never levels off."""
    classes = LagClasses.of(points.places)
    _require_lags(points, classes)
    residuals = points.values
    predictors = points.places
    r2 = None
    if points.map_values is not None:
        residuals = _residuals(points, points.map_values[:, None], "The map")
        predictors = np.column_stack([points.places, points.map_values])
        r2 = _explained(points.values, residuals)

    empirical, model = fit_values(classes, residuals, family)
    with_trend = PilotVariogram(points, classes, empirical, model, r2, trend_share=None)
    detrended = _residuals(points, predictors, "A slope across the land")
    trend_share = _explained(residuals, detrended)
    may_hide_the_sill = trend_share >= _POSSIBLE_TREND and not with_trend.levels_off
    if trend_share < _CLEAR_TREND and not may_hide_the_sill:
        return with_trend
    empirical, model = fit_values(classes, detrended, family)
    return PilotVariogram(points, classes, empirical, model, r2, trend_share)


def fit_values(
    classes: LagClasses, values: Floats, family: str
) -> tuple[EmpiricalVariogram, VariogramModel]:
    """The model is pure nugget unless neighbours are more alike than chance would make them."""
    empirical = classes.variogram(values)
    is_noise = neighbour_score(classes.places, values) < _SCORE_OF_A_PATTERN
    if is_noise:
        variance = float(values.var(ddof=1))
        name = USUAL_FAMILY if family == BEST_FAMILY else family
        return empirical, VariogramModel(name, nugget=variance, sill=variance, range=0.0)
    if not empirical.semivariances.any():
        raise InputError(
            "Nearby points all have the same value, and only far groups differ. "
            "Fit one group at a time, with a value measured at each point."
        )
    if family == BEST_FAMILY:
        return empirical, fit_best_family(empirical)
    return empirical, fit_model(empirical, family)


def _require_lags(points: PilotPoints, classes: LagClasses) -> None:
    if np.count_nonzero(classes.pairs) < FEWEST_LAGS:
        raise InputError(
            f"The points of {points.file} lie at too few different distances from each other to "
            "show a curve. Use points that are spread over one piece of land."
        )


def _residuals(points: PilotPoints, predictors: Floats, subject: str) -> Floats:
    residuals = regression_residuals(points.values, predictors)
    if _explained(points.values, residuals) > 1 - 1e-9:
        raise InputError(
            f"{subject} predicts {points.target} in {points.file} exactly, so nothing is left to "
            "fit. Check the choice of columns."
        )
    return residuals


def _explained(values: Floats, residuals: Floats) -> float:
    return max(float(1 - residuals.var() / values.var()), 0.0)
