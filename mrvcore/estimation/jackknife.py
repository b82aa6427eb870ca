"""The stratified jackknife: drop each point, scale up its stratum and refit.

    V = Σ_h (n_h - 1)/n_h Σ_k (the estimate without point k - the estimate)²

This is JKn with `mse` in R `survey`. The refits are exact, by the Sherman-Morrison formula.
"""

from collections.abc import Iterable

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.errors import ModelError


def deletion_effects(rows: Floats, residuals: Floats) -> Floats:
    """The coefficients less those without each point of one stratum, in the fit's basis.

    `rows` are the stratum's rows of that basis, and `residuals` are scaled by √(w/v) too.
    """
    growth = len(rows) / (len(rows) - 1)
    # The fit with this stratum scaled up and no point dropped yet.
    inverse = np.linalg.inv(np.eye(rows.shape[1]) + (growth - 1) * (rows.T @ rows))
    step = inverse @ (rows.T @ residuals) * (growth - 1)
    directions = rows @ inverse
    one_less_leverage = 1 - growth * np.einsum("ij,ij->i", directions, rows)
    if one_less_leverage.min() < 1e-9:
        raise ModelError(
            "The jackknife cannot be used, since one point alone fixes a coefficient. "
            "Merge strata, drop a covariate or choose another standard error."
        )
    deleted_residuals = growth * (residuals - rows @ step) / one_less_leverage
    return np.asarray(directions * deleted_residuals[:, None] - step)


def jackknife_moments(shifts_by_stratum: Iterable[Floats]) -> tuple[Floats, Floats]:
    """The variance and third moment of some estimates, from their shifts [point, estimate].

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
