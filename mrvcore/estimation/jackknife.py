"""The stratified jackknife: drop each point or cluster, scale up its stratum and refit.

    V = Σ_h (n_h - 1)/n_h Σ_k (the estimate without point k - the estimate)²

With clusters, k and n_h count those. This is JKn with `mse` in R `survey`. The refits are exact, by
the Sherman-Morrison formula for a point, and by Woodbury's for a cluster.
"""

from collections.abc import Iterable

import numpy as np

from mrvcore.arrays import Floats, Ints
from mrvcore.errors import ModelError

_LEAST_LEFT = 1e-9  # of one less a leverage


def deletion_effects(rows: Floats, residuals: Floats, clusters: Ints | None = None) -> Floats:
    """The coefficients less those without each point or cluster of a stratum, in the fit's basis.

    `rows` are the stratum's rows of that basis, and `residuals` are scaled by √(w/v) too.
    """
    if clusters is not None:
        return _cluster_effects(rows, residuals, clusters)
    growth = len(rows) / (len(rows) - 1)
    inverse, step = _scaled_up(rows, residuals, growth)
    directions = rows @ inverse
    one_less_leverage = 1 - growth * np.einsum("ij,ij->i", directions, rows)
    _require_refit(one_less_leverage, "point")
    deleted_residuals = growth * (residuals - rows @ step) / one_less_leverage
    return np.asarray(directions * deleted_residuals[:, None] - step)


def _cluster_effects(rows: Floats, residuals: Floats, clusters: Ints) -> Floats:
    """As for a point, with the cluster's block of the hat matrix in place of the leverage.

    Clusters of the same size are refitted together, as arrays [cluster, point, column].
    """
    _, sizes = np.unique(clusters, return_counts=True)
    by_cluster = np.argsort(clusters, kind="stable")
    starts = np.cumsum(sizes) - sizes
    growth = len(sizes) / (len(sizes) - 1)
    inverse, step = _scaled_up(rows, residuals, growth)
    new_residuals = residuals - rows @ step

    effects = np.empty((len(sizes), rows.shape[1]))
    for size in np.unique(sizes):
        has_size = sizes == size
        points = by_cluster[starts[has_size, None] + np.arange(size)]
        blocks = rows[points]
        block_residuals = new_residuals[points]
        if size > rows.shape[1]:  # a large cluster acts on the fit as its triangular factor does
            rotation, blocks = np.linalg.qr(blocks)
            block_residuals = np.matvec(rotation.mT, block_residuals)
        directions = blocks @ inverse
        one_less_hat = np.eye(blocks.shape[1]) - growth * directions @ blocks.mT
        _require_refit(np.linalg.eigvalsh(one_less_hat), "cluster")
        deleted_residuals = np.linalg.solve(one_less_hat, growth * block_residuals[..., None])
        effects[has_size] = np.matvec(directions.mT, deleted_residuals[..., 0]) - step
    return effects


def _scaled_up(rows: Floats, residuals: Floats, growth: float) -> tuple[Floats, Floats]:
    """T⁻¹ and the coefficients' change, with this stratum scaled up and nothing dropped yet."""
    inverse = np.linalg.inv(np.eye(rows.shape[1]) + (growth - 1) * (rows.T @ rows))
    step = inverse @ (rows.T @ residuals) * (growth - 1)
    return np.asarray(inverse, dtype=float), step


def _require_refit(one_less_leverage: Floats, unit: str) -> None:
    if one_less_leverage.min() < _LEAST_LEFT:
        raise ModelError(
            f"The jackknife cannot be used, since one {unit} alone fixes a coefficient. "
            "Merge strata, drop a covariate or choose another standard error."
        )


def jackknife_moments(shifts_by_stratum: Iterable[Floats]) -> tuple[Floats, Floats]:
    """The variance and third moment of some estimates, from their shifts [dropped, estimate].

    The variance is about the full estimate, as R `survey` has it with `mse`. The third moment is
    of the shifts centred in their stratum, and scaled to that variance.
    """
    sums = []
    for shifts in shifts_by_stratum:
        terms = shifts * np.sqrt(1 - 1 / len(shifts))
        centred = terms - terms.mean(axis=0)
        squares = centred * centred
        sums.append([(terms * terms).sum(0), squares.sum(0), (squares * centred).sum(0)])
    variance, second, third = np.sum(sums, axis=0)
    stretch = np.divide(variance, second, out=np.zeros(len(second)), where=second > 0)
    return variance, third * stretch**1.5
