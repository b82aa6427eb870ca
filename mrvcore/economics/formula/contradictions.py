"""Inputs that cannot all be true. The optimiser would profit from them, so it is kept off them."""

import numpy as np

from mrvcore.arrays import Mask
from mrvcore.economics.formula.model import Numbers, PlanningModel

_ROUNDING = 1e-9


def smallest_residual_variance(model: PlanningModel) -> Numbers:
    """In the project or on its control sites, if it has any."""
    residual = model.residual_variances
    if not model.scenario.has_controls:
        return residual.project
    return np.asarray(np.minimum(residual.project, residual.controls))


def cores_vary_too_much(model: PlanningModel) -> Mask:
    """Whether core_sd² is above the residual variance, of which it is a part.

    Composites would then seem to average away all of the error.
    """
    between_cores = model.scenario.core_sd**2
    return np.asarray(between_cores > smallest_residual_variance(model) * (1 + _ROUNDING))


def fields_vary_too_much(model: PlanningModel) -> Mask:
    """Whether the variance between fields is above that of a point, of which it is a part.

    The variance within a field is then taken as 0, so that no plan gains from the contradiction.
    """
    point = model.point_variances.project
    if model.has_controls:
        point = np.minimum(point, model.point_variances.controls)
    is_stated_apart = model.design.revisits  # for new points it is a share, and cannot be too large
    return np.asarray(is_stated_apart & (model.between_variances.project > point * (1 + _ROUNDING)))


def least_correlation(r2: Numbers, r2_change: float) -> Numbers:
    """The least correlation between visits that a map allows, if it explains r² at both.

    Unless the residuals from the map correlate negatively, the variance of their change is at most
    twice their own:

        (1 - correlation) (1 - r²_change) ≤ 1 - r²

    >>> round(least_correlation(0.3, 0), 6)
    0.3
    """
    return 1 - (1 - r2) / (1 - r2_change)


def visits_agree_too_little(model: PlanningModel) -> Mask:
    """Whether the correlation between visits is below the least that the map's r² allows.

    The correlation has no bearing on a scenario in which the user has ruled out revisits.
    """
    scenario = model.scenario
    if "design" in scenario.fixed and not scenario.paired:
        return np.asarray(False)
    least = least_correlation(model.input("r2"), scenario.r2_change)
    return np.asarray(model.input("correlation") < least - _ROUNDING)


def wins_by_contradiction(model: PlanningModel) -> Mask:
    """Whether this design owes its place to an r² that contradicts the correlation.

    Whichever of the two is wrong, revisits take away all that the map does from new points.
    """
    leans_on_r2 = model.design.uses_map and not model.design.revisits
    return np.asarray(leans_on_r2 & visits_agree_too_little(model))
