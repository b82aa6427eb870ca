"""Whether values have a pattern or a trend, and how far a fitted variogram can be trusted."""

import math
from dataclasses import dataclass

import numpy as np

from mrvcore.arrays import Floats, Ints
from mrvcore.spatial.covariance import VariogramModel
from mrvcore.spatial.empirical import LagClasses, pair_distances
from mrvcore.spatial.fitting import fit_model

_NEIGHBOURS = 4
_REFITS = 50
_MOST_SIMULATED_POINTS = 500
_JITTER = 1e-8  # as a share of the sill; it keeps a Gaussian model's matrix positive definite


def regression_residuals(values: Floats, predictors: Floats) -> Floats:
    """What least squares leaves of the values, with an intercept. Predictors are columns."""
    centred = predictors - predictors.mean(axis=0)
    scaled = centred / np.maximum(centred.std(axis=0), np.finfo(float).tiny)
    deviations = values - values.mean()
    slopes, *_ = np.linalg.lstsq(scaled, deviations)
    return np.asarray(deviations - scaled @ slopes)


def neighbour_score(places: Floats, values: Floats) -> float:
    """Moran's I among near neighbours, as a score that is about standard normal for pure noise.

    For standardised noise z, the products zᵢzⱼ of distinct pairs are uncorrelated, with mean
    −1/(n − 1) and variance 1. The score is Σ w (zᵢzⱼ + 1/(n − 1)) / √(Σ w²). A pair's weight w
    falls with its distance, since the closest pairs show a pattern best.
    """
    n = len(values)
    first = np.repeat(np.arange(n), _NEIGHBOURS)
    second = _nearest_others(places, _NEIGHBOURS).ravel()
    pair_codes = np.unique(np.minimum(first, second) * n + np.maximum(first, second))
    i, j = np.divmod(pair_codes, n)
    distances = np.linalg.norm(places[i] - places[j], axis=1)
    weights = np.exp(-2 * distances / np.median(distances))
    z = (values - values.mean()) / values.std()
    excesses = z[i] * z[j] + 1 / (n - 1)
    return float(weights @ excesses / math.sqrt(weights @ weights))


def _nearest_others(places: Floats, count: int) -> Ints:
    """[point, rank]."""
    from scipy.spatial import KDTree  # slow to import

    _, nearest = KDTree(places).query(places, count + 1)
    return np.asarray(nearest[:, 1:])


@dataclass(frozen=True)
class FitSpread:
    """The limits that hold eight in ten fits to simulated pilots like the real one."""

    range: tuple[float, float]
    nugget_share: tuple[float, float]
    sill: tuple[float, float]
    points: int  # in each simulated pilot
    refits: int


def fit_spread(places: Floats, model: VariogramModel) -> FitSpread:
    """A parametric bootstrap: draw Gaussian values from the model at the places, and fit again."""
    from scipy.spatial.distance import squareform  # slow to import

    rng = np.random.default_rng(0)
    places = _at_most_simulated(places, rng)
    covariances = model.covariance(squareform(pair_distances(places)))
    np.fill_diagonal(covariances, model.sill * (1 + _JITTER))
    pilots = rng.standard_normal((_REFITS, len(places))) @ np.linalg.cholesky(covariances).T

    classes = LagClasses.of(places)
    fits = [fit_model(classes.variogram(values), model.family) for values in pilots]
    return FitSpread(
        range=_middle_eight_tenths([fit.range for fit in fits]),
        nugget_share=_middle_eight_tenths([fit.nugget_share for fit in fits]),
        sill=_middle_eight_tenths([fit.sill for fit in fits]),
        points=len(places),
        refits=_REFITS,
    )


def _at_most_simulated(places: Floats, rng: np.random.Generator) -> Floats:
    """Of many places, random ones with each one's nearest neighbour, which keeps short lags."""
    if len(places) <= _MOST_SIMULATED_POINTS:
        return places
    chosen = rng.choice(len(places), _MOST_SIMULATED_POINTS // 2, replace=False)
    neighbours = _nearest_others(places, 1)[chosen, 0]
    return places[np.union1d(chosen, neighbours)]


def _middle_eight_tenths(values: list[float]) -> tuple[float, float]:
    low, high = np.quantile(values, [0.1, 0.9])
    return float(low), float(high)
