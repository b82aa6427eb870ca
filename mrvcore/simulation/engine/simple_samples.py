"""The compiled loops for simple random samples. `twin.py` gives their formulas.

With weights 1/n, the jackknife needs no refit: dropping a point moves the estimate by
g e / (n (1 - leverage)). That costs a division for each point, so unless the jackknife is asked for
its variance is NaN.

A draw in which a covariate is constant is fitted without it, and a point that alone fixes a
coefficient adds nothing to the jackknife. Both happen only in tiny samples from coarse tables.
"""

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.simulation.engine.compiling import compiled
from mrvcore.simulation.engine.layout import (
    CUBES,
    ESTIMATE,
    JACKKNIFE_VARIANCE,
    PLAIN,
    RESIDUAL_VARIANCE,
    SQUARES,
    TINY,
    WEIGHTED_VARIANCE,
    WITH_MAP,
    WITH_USELESS,
    Draws,
)
from mrvcore.simulation.engine.prefetch import prefetch

_AHEAD = 16  # draws; waiting for random cells to arrive from memory is most of the work


@compiled
def store_plain(figures: Floats, estimate: float, variance: float) -> None:
    """The plain mean has one variance, by every formula."""
    figures[ESTIMATE] = estimate
    figures[RESIDUAL_VARIANCE] = variance
    figures[WEIGHTED_VARIANCE] = variance
    figures[JACKKNIFE_VARIANCE] = variance


@compiled
def store_regression(
    figures: Floats, n: int, estimate: float, residual: float, weighted: float, deleted: float
) -> None:
    """Turn Σe², Σ(g e)² and Σ(g e / (1 - leverage))² into variances."""
    figures[ESTIMATE] = estimate
    figures[RESIDUAL_VARIANCE] = residual / (n * (n - 1))
    figures[WEIGHTED_VARIANCE] = weighted / (n * n)
    figures[JACKKNIFE_VARIANCE] = deleted * (n - 1) / (n * n * n)


@compiled
def _store_skew(figures: Floats, n: int, first: float, second: float, third: float) -> None:
    """Centre the sums of the jackknife terms' first three powers."""
    mean = first / n
    figures[SQUARES] = second - first * mean
    figures[CUBES] = third - mean * (3 * second - 2 * first * mean)


@compiled
def one_covariate(
    table: Floats, mean_error: float, draws: Draws, jackknife: bool, figures: Floats
) -> None:
    """Fetch the stock z, the map x and the useless covariate u. Sum them, then fit both lines."""
    n = draws.shape[1]
    z = np.empty(n)
    x = np.empty(n)
    u = np.empty(n)
    flat_table = table.ravel()
    all_draws = draws.ravel()
    width = np.uint64(3)  # an unsigned index needs no check for a negative value
    for replicate in range(len(draws)):
        cells = draws[replicate]
        coming = all_draws[min(replicate * n + _AHEAD, draws.size - n) :]
        for i in range(n):
            prefetch(flat_table, width * np.uint64(coming[i]))
            start = width * np.uint64(cells[i])
            z[i] = flat_table[start]
            x[i] = flat_table[start + np.uint64(WITH_MAP)]
            u[i] = flat_table[start + np.uint64(WITH_USELESS)]

        sum_z = sum_x = sum_u = sum_zz = sum_xx = sum_uu = sum_xz = sum_uz = 0.0
        for i in range(n):
            sum_z += z[i]
            sum_x += x[i]
            sum_u += u[i]
            sum_zz += z[i] * z[i]
            sum_xx += x[i] * x[i]
            sum_uu += u[i] * u[i]
            sum_xz += x[i] * z[i]
            sum_uz += u[i] * z[i]
        z_mean = sum_z / n
        plain = figures[PLAIN, :, replicate]
        store_plain(plain, z_mean, max(sum_zz - sum_z * z_mean, 0.0) / (n * (n - 1)))
        if jackknife:
            _store_skew(plain, n, sum_z, sum_zz, _sum_of_cubes(z))

        # c is the model's covariate: first the map, then the useless one.
        for model in (WITH_MAP, WITH_USELESS):
            if model == WITH_MAP:
                c = x
                sum_c = sum_x
                sum_cc = sum_xx
                sum_cz = sum_xz
                stated_mean = mean_error
            else:
                c = u
                sum_c = sum_u
                sum_cc = sum_uu
                sum_cz = sum_uz
                stated_mean = 0.0
            c_mean = sum_c / n
            inverse_spread = invert_spread(sum_cc - sum_c * c_mean, sum_cc)
            slope = (sum_cz - sum_c * z_mean) * inverse_spread
            gap = stated_mean - c_mean
            tilt = n * gap * inverse_spread  # a point's g-weight is 1 + tilt (c - c_mean)
            one_less_intercept_leverage = 1 - 1 / n + TINY / 100

            residual = weighted = shifts = cubes = 0.0
            deleted = empty_jackknife_sum(jackknife)
            for i in range(n):
                d = c[i] - c_mean
                e = z[i] - z_mean - slope * d
                g_e = e * (1 + tilt * d)
                residual += e * e
                weighted += g_e * g_e
                if jackknife:
                    shift = g_e / (one_less_intercept_leverage - inverse_spread * d * d)
                    shifts += shift
                    deleted += shift**2
                    cubes += shift**3
            fitted = figures[model, :, replicate]
            store_regression(fitted, n, z_mean + slope * gap, residual, weighted, deleted)
            if jackknife:
                _store_skew(fitted, n, shifts, deleted, cubes)


@compiled
def invert_spread(spread: float, sum_of_squares: float) -> float:
    """1 / Σ(c - c̄)², or 0 for a constant covariate, which then gets no slope."""
    if spread > TINY * sum_of_squares:
        return 1 / spread
    return 0.0


@compiled
def empty_jackknife_sum(jackknife: bool) -> float:
    """Where the jackknife's sum of squares starts. Without the jackknife it stays NaN."""
    if jackknife:
        return 0.0
    return np.nan


@compiled
def _sum_of_cubes(values: Floats) -> float:
    total = 0.0
    for i in range(len(values)):
        total += values[i] ** 3
    return total


@compiled
def _dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i]
    return total


@compiled
def _orthonormalise(column: Floats, mean: float, basis: Floats, means: Floats) -> float:
    """Make `column` orthonormal to `basis`, in place. Return its population mean after that."""
    squares_before = _dot(column, column)
    for k in range(len(basis)):
        other = basis[k]
        projection = _dot(column, other)
        mean -= projection * means[k]
        for i in range(len(column)):
            column[i] -= projection * other[i]
    squares_after = _dot(column, column)
    scale = 0.0
    if squares_after > TINY * squares_before:
        scale = squares_after**-0.5
    for i in range(len(column)):
        column[i] *= scale
    return float(mean * scale)


@compiled
def _absorb(column: Floats, mean: float, e: Floats, g: Floats, one_less_leverage: Floats) -> None:
    """Add an orthonormal column to a fit: update its residuals, g-weights and 1 - leverage."""
    n = len(column)
    coefficient = _dot(column, e)
    for i in range(n):
        e[i] -= coefficient * column[i]
        g[i] += n * mean * column[i]
        one_less_leverage[i] -= column[i] * column[i]


@compiled
def _store_fit(
    figures: Floats, z: Floats, e: Floats, g: Floats, one_less_leverage: Floats, jackknife: bool
) -> None:
    n = len(z)
    weighted = shifts = cubes = 0.0
    deleted = empty_jackknife_sum(jackknife)
    for i in range(n):
        g_e = g[i] * e[i]
        weighted += g_e * g_e
        if jackknife:
            shift = g_e / one_less_leverage[i]
            shifts += shift
            deleted += shift**2
            cubes += shift**3
    store_regression(figures, n, _dot(g, z) / n, _dot(e, e), weighted, deleted)
    _store_skew(figures, n, shifts, deleted, cubes)


@compiled
def many_covariates(
    table: Floats, mean_error: float, draws: Draws, jackknife: bool, figures: Floats
) -> None:
    """Gram-Schmidt on the columns that both models share, then each model's own covariate."""
    n = draws.shape[1]
    width = table.shape[1]
    shared = width - 2  # the intercept, and the useless covariates beyond the first
    sample = np.empty((width, n))
    basis = np.empty((shared, n))
    means = np.empty(shared)
    stated_means = np.zeros(WITH_USELESS + 1)
    stated_means[WITH_MAP] = mean_error
    for replicate in range(len(draws)):
        for i in range(n):
            for j in range(width):
                sample[j, i] = table[draws[replicate, i], j]
        z = sample[0]
        e = z.copy()
        g = np.zeros(n)
        one_less_leverage = np.full(n, 1 + TINY / 100)

        basis[0] = 1.0
        means[0] = _orthonormalise(basis[0], 1.0, basis[:0], means)
        _absorb(basis[0], means[0], e, g, one_less_leverage)
        plain = figures[PLAIN, :, replicate]
        store_plain(plain, _dot(g, z) / n, _dot(e, e) / (n * (n - 1)))
        _store_skew(plain, n, 0.0, _dot(e, e), _sum_of_cubes(e))

        for k in range(1, shared):
            for i in range(n):
                basis[k, i] = sample[WITH_USELESS + k, i]
            means[k] = _orthonormalise(basis[k], 0.0, basis[:k], means)
            _absorb(basis[k], means[k], e, g, one_less_leverage)

        for model in (WITH_MAP, WITH_USELESS):
            model_e = e.copy()
            model_g = g.copy()
            model_one_less_leverage = one_less_leverage.copy()
            mean = _orthonormalise(sample[model], stated_means[model], basis, means)
            _absorb(sample[model], mean, model_e, model_g, model_one_less_leverage)
            _store_fit(
                figures[model, :, replicate],
                z,
                model_e,
                model_g,
                model_one_less_leverage,
                jackknife,
            )
