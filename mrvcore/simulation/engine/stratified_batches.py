"""Stratified samples with several covariates, by NumPy's batched linear algebra.

`twin.py` gives the formulas. Arrays are [replicate, sample] or [replicate, sample, covariate], and
a sample lists its points stratum by stratum, `counts` in each.
"""

import numpy as np

from mrvcore.arrays import Floats, Ints
from mrvcore.simulation.engine.layout import CUBES, ESTIMATE, PLAIN, WITH_MAP, WITH_USELESS

_TINY = 1e-12
_MOST_VALUES = 2**20  # at a time


def many_covariates(
    table: Floats, sizes: Ints, counts: Ints, mean_error: float, rows: Ints, figures: Floats
) -> None:
    """Fill `figures`. `rows` holds each replicate's rows of `table`."""
    shares = sizes / len(table)
    batch_size = max(_MOST_VALUES // (rows.shape[1] * table.shape[1]), 1)
    for start in range(0, len(rows), batch_size):
        batch = slice(start, start + batch_size)
        _estimate(table[rows[batch]], shares, counts, mean_error, figures[..., batch])


def _estimate(
    sample: Floats, shares: Floats, counts: Ints, mean_error: float, figures: Floats
) -> None:
    weights = np.repeat(shares / counts, counts)
    centres = np.add.reduceat(sample, np.cumsum(counts) - counts, axis=1) / counts[:, None]
    centred = sample - np.repeat(centres, counts, axis=1)
    means = shares @ centres
    z = centred[..., 0]

    growth = np.repeat(counts / (counts - 1), counts)
    figures[PLAIN, ESTIMATE] = means[:, 0]
    figures[PLAIN, ESTIMATE + 1 : CUBES] = _linearized(weights * z, counts)
    figures[PLAIN, CUBES] = z**3 @ (weights * growth**0.5) ** 3

    for model, stated_mean in ((WITH_MAP, mean_error), (WITH_USELESS, 0)):
        columns = [model, *range(WITH_USELESS + 1, sample.shape[2])]
        gaps = -means[:, columns]
        gaps[:, 0] += stated_mean
        figures[model] = _regress(z, centred[..., columns], gaps, weights, counts)
        figures[model, ESTIMATE] += means[:, 0]


def _regress(z: Floats, d: Floats, gaps: Floats, weights: Floats, counts: Ints) -> list[Floats]:
    """The quantities, from the centred stocks z and covariates d.

    The first is the correction to the plain mean. `gaps` are the covariates' stated means less
    their stratified sample means.
    """
    spread = (d.mT * weights) @ d + _TINY * np.eye(d.shape[2])
    inverse = np.linalg.inv(spread)
    slopes = np.matvec(inverse, np.matvec(d.mT, weights * z))
    e = z - np.matvec(d, slopes)
    g = 1 + np.matvec(d, np.matvec(inverse, gaps))

    deleted, squares, cubes = np.zeros((3, len(z)))
    for count, end in zip(counts, np.cumsum(counts), strict=True):
        stratum = slice(end - count, end)
        growth = count / (count - 1)
        moves = _deletion_moves(d[:, stratum], e[:, stratum], spread, gaps, weights[end - 1])
        u = (moves.mean(axis=1, keepdims=True) - moves) / np.sqrt(growth)
        deleted += np.sum(moves**2, axis=1) / growth
        squares += np.sum(u**2, axis=1)
        cubes += np.sum(u**3, axis=1)

    residual = _linearized(weights * e, counts)
    linearized = _linearized(weights * (g * e), counts)
    return [np.vecdot(slopes, gaps), residual, linearized, deleted, squares, cubes]


def _deletion_moves(d: Floats, e: Floats, spread: Floats, gaps: Floats, weight: float) -> Floats:
    """How the estimate moves without each point of one stratum.

    First refit with the stratum's weights scaled up. Then drop each point by the Sherman-Morrison
    formula.
    """
    count = e.shape[1]
    growth = count / (count - 1)
    grown_weight = growth * weight
    added_weight = (growth - 1) * weight
    inverse = np.linalg.inv(spread + added_weight * d.mT @ d)
    change_by_scaling = np.matvec(inverse, added_weight * np.matvec(d.mT, e))

    directions = d @ inverse
    leverages = growth * grown_weight * np.vecdot(directions, d)
    new_residuals = e - np.matvec(d, change_by_scaling)
    steps = growth * grown_weight * new_residuals / np.maximum(1 - leverages, _TINY)
    slope_changes = change_by_scaling[:, None] - directions * steps[..., None]
    return np.asarray(np.vecdot(slope_changes, gaps[:, None] + grown_weight * d) - grown_weight * e)


def _linearized(u: Floats, counts: Ints) -> Floats:
    """Σ_h n_h/(n_h - 1) Σ (u - ū_h)²."""
    centres = np.add.reduceat(u, np.cumsum(counts) - counts, axis=1) / counts
    deviations = u - np.repeat(centres, counts, axis=1)
    return np.asarray(deviations**2 @ np.repeat(counts / (counts - 1), counts))
