"""Stratified samples with several covariates, by NumPy's batched linear algebra.

It fills `out[estimator, quantity, replicate]` as `stratified_kernel` does.
"""

import numpy as np

from mrvcore.arrays import Floats, Ints

_TINY = 1e-12
_MOST_VALUES = 2**20  # at a time


def many_covariates(
    table: Floats, sizes: Ints, counts: Ints, mean_error: float, rows: Ints, out: Floats
) -> None:
    """`rows` holds each replicate's rows of `table`, stratum by stratum."""
    starts, shares = np.cumsum(counts) - counts, sizes / len(table)
    weights = np.repeat(shares / counts, counts)
    batch = max(_MOST_VALUES // (rows.shape[1] * table.shape[1]), 1)
    for done in range(0, len(rows), batch):
        sample, part = table[rows[done : done + batch]], out[..., done : done + batch]
        centres = np.add.reduceat(sample, starts, axis=1) / counts[:, None]
        sample, means = sample - np.repeat(centres, counts, axis=1), shares @ centres
        y = sample[..., 0]
        part[0, 0], part[0, 1:] = means[:, 0], _linearized(weights * y, counts)
        part[0, 5] = y**3 @ (weights * np.repeat(counts / (counts - 1), counts) ** 0.5) ** 3
        for model in (1, 2):
            columns = [model, *range(3, table.shape[1])]
            step = -means[:, columns]
            step[:, 0] += mean_error if model == 1 else 0
            part[model] = _regress(y, sample[..., columns], step, weights, counts)
            part[model, 0] += means[:, 0]


def _regress(y: Floats, d: Floats, step: Floats, weights: Floats, counts: Ints) -> list[Floats]:
    """The correction to the plain mean, its three variances and two sums."""
    spread = (d.mT * weights) @ d + _TINY * np.eye(d.shape[2])
    inverse = np.linalg.inv(spread)
    slopes = np.matvec(inverse, np.matvec(d.mT, weights * y))
    e = y - np.matvec(d, slopes)
    g = 1 + np.matvec(d, np.matvec(inverse, step))
    deleted, second, third = np.zeros((3, len(y)))
    for count, end in zip(counts, np.cumsum(counts), strict=True):
        # The fit with this stratum scaled up, then Sherman and Morrison's update for each point.
        dh, eh, growth = d[:, end - count : end], e[:, end - count : end], count / (count - 1)
        grown, extra = growth * weights[end - 1], (growth - 1) * weights[end - 1]
        inverse = np.linalg.inv(spread + extra * dh.mT @ dh)
        turn, directions = np.matvec(inverse, extra * np.matvec(dh.mT, eh)), dh @ inverse
        slack = np.maximum(1 - growth * grown * np.vecdot(directions, dh), _TINY)
        pull = growth * grown * (eh - np.matvec(dh, turn)) / slack
        turns = turn[:, None] - directions * pull[..., None]
        moves = np.vecdot(turns, step[:, None] + grown * dh) - grown * eh
        deleted += np.sum(moves**2, axis=1) / growth
        terms = (moves.mean(axis=1, keepdims=True) - moves) / np.sqrt(growth)
        second, third = second + np.sum(terms**2, axis=1), third + np.sum(terms**3, axis=1)
    variances = [_linearized(weights * terms, counts) for terms in (e, g * e)]
    return [np.vecdot(slopes, step), *variances, deleted, second, third]


def _linearized(terms: Floats, counts: Ints) -> Floats:
    centres = np.add.reduceat(terms, np.cumsum(counts) - counts, axis=1) / counts
    deviations = terms - np.repeat(centres, counts, axis=1)
    return np.asarray(deviations**2 @ np.repeat(counts / (counts - 1), counts))
