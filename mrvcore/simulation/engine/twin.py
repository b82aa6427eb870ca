"""What the compiled loops compute, in plain NumPy and one sample at a time.

It is far too slow for a study. It is their explanation, and the tests hold them to it.

A sample has stocks z and design weights w, which sum to 1. The working model's columns A are an
intercept for each stratum, then the covariates, and a holds their population means:

    T = A' diag(w) A      e = z - A T⁻¹ A' diag(w) z      g = A T⁻¹ a      estimate = Σ w g z

This is the generalized regression estimator of `mrvcore.estimation`, and of docs/method.md.
"""

from typing import NamedTuple

import numpy as np

from mrvcore.arrays import Floats, Ints
from mrvcore.simulation.engine.layout import WITH_MAP, WITH_USELESS


class _Regression(NamedTuple):
    estimate: float
    e: Floats
    g: Floats


def estimate_sample(
    sample: Floats, mean_error: float, strata: Ints | None = None, shares: Floats | None = None
) -> Floats:
    """The figures `[estimator, quantity]` of one sample: some rows of a population's table.

    A stratified sample comes with each row's stratum, and each stratum's share of the area.
    """
    is_simple = strata is None
    if strata is None or shares is None:
        strata = np.zeros(len(sample), dtype=np.int64)
        shares = np.ones(1)
    z = sample[:, 0]
    intercepts = np.eye(len(shares))[strata]
    further = sample[:, WITH_USELESS + 1 :]

    figures = [_figures(z, intercepts, shares, strata, g_weight=False)]
    for column, stated_mean in ((WITH_MAP, mean_error), (WITH_USELESS, 0.0)):
        columns = np.column_stack([intercepts, sample[:, column], further])
        means = np.concatenate([shares, [stated_mean], np.zeros(further.shape[1])])
        figures.append(_figures(z, columns, means, strata, g_weight=is_simple))
    return np.array(figures)


def _figures(
    z: Floats, columns: Floats, means: Floats, strata: Ints, *, g_weight: bool
) -> list[float]:
    counts = np.bincount(strata)
    w = means[strata] / counts[strata]  # an intercept's mean is its stratum's share
    estimate, e, g = _regress(z, columns, means, w)

    residual_variance = _linearized(w * e, strata)
    weighted_variance = _linearized(w * g * e, strata)
    if g_weight:
        weighted_variance = np.sum((w * g * e) ** 2)

    # The jackknife drops each point in turn, and gives its weight to the rest of its stratum.
    growth = (counts / (counts - 1))[strata]
    shifts = np.empty(len(z))
    for point in range(len(z)):
        new_weights = np.where(strata == strata[point], w * growth, w)
        new_weights[point] = 0
        shifts[point] = estimate - _regress(z, columns, means, new_weights).estimate
    jackknife_variance = np.sum(shifts**2 / growth)
    u = _centred(shifts, strata) / np.sqrt(growth)
    variances = [residual_variance, weighted_variance, jackknife_variance]
    return [estimate, *variances, np.sum(u**2), np.sum(u**3)]


def _regress(z: Floats, columns: Floats, means: Floats, w: Floats) -> _Regression:
    inverse = np.linalg.inv((columns.T * w) @ columns)
    coefficients = inverse @ (columns.T * w) @ z
    g = columns @ inverse @ means
    return _Regression(float(np.sum(w * g * z)), z - columns @ coefficients, g)


def _linearized(u: Floats, strata: Ints) -> float:
    """Σ_h n_h/(n_h - 1) Σ (u - ū_h)²."""
    counts = np.bincount(strata)[strata]
    return float(np.sum(counts / (counts - 1) * _centred(u, strata) ** 2))


def _centred(values: Floats, strata: Ints) -> Floats:
    stratum_means = np.bincount(strata, values) / np.bincount(strata)
    return np.asarray(values - stratum_means[strata])
