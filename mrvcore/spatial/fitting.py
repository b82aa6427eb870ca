"""Fitting a model to an empirical variogram, by weighted least squares in GSTools."""

from contextlib import suppress

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.spatial.covariance import (
    FAMILIES,
    VariogramModel,
    correlation,
    length_scales_in_range,
    new_model,
)
from mrvcore.spatial.empirical import EmpiricalVariogram

FEWEST_POINTS = 30
FEWEST_LAGS = 5
_LONGEST_RANGE = 2.0  # in units of the longest lag
_TRIAL_RANGES = 16
_TINY = 1e-6  # GSTools wants a first guess strictly within its bounds


def fit_model(empirical: EmpiricalVariogram, family: str) -> VariogramModel:
    """The model of this family with the least `misfit`.

    The range lies between the shortest lag and twice the longest: the pairs say nothing of others.
    """
    # GSTools' optimiser works best on numbers near 1, so it is given neither metres nor tonnes.
    length = float(empirical.distances[-1])
    height = float(np.average(empirical.semivariances, weights=empirical.pairs))
    scaled = EmpiricalVariogram(
        empirical.distances / length, empirical.semivariances / height, empirical.pairs
    )
    model = _best_of_trial_ranges(scaled, family)
    with suppress(RuntimeError):  # if the optimiser does not converge, the trial stands
        model = _refined(scaled, model)
    return VariogramModel(family, model.nugget * height, model.sill * height, model.range * length)


def fit_best_family(empirical: EmpiricalVariogram) -> VariogramModel:
    """All families have three parameters, so the least misfit decides."""
    models = [fit_model(empirical, family) for family in FAMILIES]
    return min(models, key=lambda model: misfit(empirical, model))


def misfit(empirical: EmpiricalVariogram, model: VariogramModel) -> float:
    """Σ w(h) (γ̂(h) − γ(h))²."""
    gaps = empirical.semivariances - model.semivariance(empirical.distances)
    return float(np.sum(_weights(empirical) * gaps**2))


def _weights(empirical: EmpiricalVariogram) -> Floats:
    """w(h) = N(h) / h²: a lag counts for more if it has many pairs, and if it is short."""
    weights = empirical.pairs / empirical.distances**2
    return np.asarray(weights / weights.mean())


def _best_of_trial_ranges(empirical: EmpiricalVariogram, family: str) -> VariogramModel:
    """A first guess, since the misfit can have several minima along the range."""
    ranges = np.geomspace(empirical.distances[0], _LONGEST_RANGE, _TRIAL_RANGES + 2)[1:-1]
    models = [_fit_at_range(empirical, family, float(trial)) for trial in ranges]
    return min(models, key=lambda model: misfit(empirical, model))


def _fit_at_range(empirical: EmpiricalVariogram, family: str, trial_range: float) -> VariogramModel:
    """At a fixed range the model is linear in the nugget and the partial sill."""
    from scipy.optimize import nnls  # slow to import

    rise = 1 - correlation(family, empirical.distances, trial_range)
    columns = np.column_stack([np.ones_like(rise), rise])
    roots = np.sqrt(_weights(empirical))
    coefficients, _ = nnls(columns * roots[:, None], empirical.semivariances * roots)
    nugget, partial_sill = coefficients.clip(_TINY).tolist()
    return VariogramModel(family, nugget, nugget + partial_sill, trial_range)


def _refined(empirical: EmpiricalVariogram, guess: VariogramModel) -> VariogramModel:
    model = new_model(guess.family)
    scales_in_range = length_scales_in_range(guess.family)
    shortest = empirical.distances[0] / scales_in_range
    model.set_arg_bounds(len_scale=[shortest, _LONGEST_RANGE / scales_in_range, "cc"])
    model.fit_variogram(
        empirical.distances,
        empirical.semivariances,
        init_guess={
            "nugget": guess.nugget,
            "var": guess.sill - guess.nugget,
            "len_scale": guess.range / scales_in_range,
        },
        weights=np.sqrt(_weights(empirical)),  # GSTools squares them
        loss="linear",
        **dict.fromkeys(model.opt_arg, False),  # Matérn's smoothness stays as it is
    )
    practical_range = float(model.len_scale * scales_in_range)
    return VariogramModel(guess.family, float(model.nugget), float(model.sill), practical_range)
