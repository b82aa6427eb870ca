"""Compiled loops that apply the estimators to many simple random samples.

They are `mrvcore.estimate` specialised for speed, and the tests hold them to it. Each fills
`out[estimator, quantity, replicate]`. The estimators are HTE, SRE-corr and SRE-uncorr; the
quantities are the estimate, its residual, g-weight and jackknife variances, and Σu² and Σu³ of the
jackknife's centred terms at any scale. The jackknife costs a division per sample, so unless it is
asked for its variance is NaN and those sums are not written.

A draw in which a covariate is constant is fitted without it, and a point that alone fixes a
coefficient adds nothing to the jackknife. Both happen only in tiny samples from coarse tables.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mrvcore.arrays import Floats
from mrvcore.simulation.compiling import compiled
from mrvcore.simulation.prefetch import prefetch

Draws = NDArray[np.unsignedinteger[Any]]

TINY = 1e-10
_AHEAD = 16  # draws; waiting for random cells to arrive from memory is most of the work


@compiled
def next_word(a: Any, b: Any, c: Any, counter: Any) -> Any:
    """What NumPy's `SFC64.random_raw` gives from this state, and the state after it."""
    u, word = np.uint64, a + b + counter
    turned = c << u(24) | c >> u(40)
    return word, (b ^ (b >> u(11)), c + (c << u(3)), turned + word, counter + u(1))


@compiled
def fill_random(state: NDArray[np.uint64], words: NDArray[np.uint64]) -> None:
    """Twice as fast as NumPy's own."""
    for i in range(len(words)):
        # With the state in local variables, the compiler unrolls this into much slower code.
        words[i], after = next_word(state[0], state[1], state[2], state[3])
        state[0], state[1], state[2], state[3] = after


@compiled
def store_variances(
    out: Floats, n: int, mean: float, plain: float, weighted: float, deleted: float
) -> None:
    """Turn Σe², Σ(g e)² and Σ(g e / (1 - leverage))² into variances."""
    out[0] = mean
    out[1] = plain / (n * (n - 1))
    out[2] = weighted / (n * n)
    out[3] = deleted * (n - 1) / (n * n * n)


@compiled
def _store_skew(out: Floats, n: int, first: float, second: float, third: float) -> None:
    """Centre the sums of the jackknife terms' first three powers."""
    mean = first / n
    out[4] = second - first * mean
    out[5] = third - mean * (3 * second - 2 * first * mean)


@compiled
def one_covariate(
    table: Floats, mean_error: float, draws: Draws, jackknife: bool, out: Floats
) -> None:
    """The fast path: one gather, one pass for the moments and one per model for the residuals."""
    n = draws.shape[1]
    z, x, u = np.empty(n), np.empty(n), np.empty(n)
    flat, in_turn = table.ravel(), draws.ravel()
    one, two, three = np.uint64(1), np.uint64(2), np.uint64(3)  # unsigned: no wrap-around checks
    for r in range(len(draws)):
        cells, coming = draws[r], in_turn[min(r * n + _AHEAD, draws.size - n) :]
        for i in range(n):
            prefetch(flat, three * np.uint64(coming[i]))
            at = three * np.uint64(cells[i])
            z[i], x[i], u[i] = flat[at], flat[at + one], flat[at + two]
        sz = sx = su = zz = xx = uu = xz = uz = 0.0
        for i in range(n):
            sz, sx, su = sz + z[i], sx + x[i], su + u[i]
            zz, xx, uu = zz + z[i] * z[i], xx + x[i] * x[i], uu + u[i] * u[i]
            xz, uz = xz + x[i] * z[i], uz + u[i] * z[i]
        z_mean = sz / n
        out[0, 0, r] = z_mean
        out[0, 1:4, r] = max(zz - sz * z_mean, 0.0) / (n * (n - 1))
        if jackknife:
            _store_skew(out[0, :, r], n, sz, zz, _cubes(z))
        for model in (1, 2):
            c, sc, cc, cz = (x, sx, xx, xz) if model == 1 else (u, su, uu, uz)
            c_mean = sc / n
            spread = cc - sc * c_mean
            inverse = 1 / spread if spread > TINY * cc else 0.0
            slope = (cz - sc * z_mean) * inverse
            step = (mean_error if model == 1 else 0.0) - c_mean
            tilt, room = n * step * inverse, 1 - 1 / n + TINY / 100
            plain, weighted, deleted = 0.0, 0.0, 0.0 if jackknife else np.nan
            shifts = cubes = 0.0
            for i in range(n):
                d = c[i] - c_mean
                e = z[i] - z_mean - slope * d
                term = e * (1 + tilt * d)
                plain += e * e
                weighted += term * term
                if jackknife:
                    shift = term / (room - inverse * d * d)
                    shifts, deleted, cubes = shifts + shift, deleted + shift**2, cubes + shift**3
            store_variances(out[model, :, r], n, z_mean + slope * step, plain, weighted, deleted)
            if jackknife:
                _store_skew(out[model, :, r], n, shifts, deleted, cubes)


@compiled
def _cubes(values: Floats) -> float:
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
    length = _dot(column, column)
    for k in range(len(basis)):
        other = basis[k]
        part = _dot(column, other)
        mean -= part * means[k]
        for i in range(len(column)):
            column[i] -= part * other[i]
    left = _dot(column, column)
    scale = left**-0.5 if left > TINY * length else 0.0
    for i in range(len(column)):
        column[i] *= scale
    return float(mean * scale)


@compiled
def _absorb(column: Floats, mean: float, e: Floats, g: Floats, room: Floats) -> None:
    """Add an orthonormal column to a fit: its residuals, g-weights and 1 - leverage."""
    n = len(column)
    part = _dot(column, e)
    for i in range(n):
        e[i] -= part * column[i]
        g[i] += n * mean * column[i]
        room[i] -= column[i] * column[i]


@compiled
def many_covariates(
    table: Floats, mean_error: float, draws: Draws, jackknife: bool, out: Floats
) -> None:
    """Gram-Schmidt on the columns that both models share, then each model's own covariate."""
    n, width = draws.shape[1], table.shape[1]
    sample, basis, means = np.empty((width, n)), np.empty((width - 2, n)), np.empty(width - 2)
    for r in range(len(draws)):
        for i in range(n):
            for j in range(width):
                sample[j, i] = table[draws[r, i], j]
        z = sample[0]
        e, g, room = z.copy(), np.zeros(n), np.full(n, 1 + TINY / 100)
        for k in range(width - 2):
            for i in range(n):
                basis[k, i] = sample[k + 2, i] if k else 1.0
            means[k] = _orthonormalise(basis[k], 0.0 if k else 1.0, basis[:k], means)
            _absorb(basis[k], means[k], e, g, room)
            if k == 0:
                out[0, 0, r] = _dot(g, z) / n
                out[0, 1:4, r] = _dot(e, e) / (n * (n - 1))
                _store_skew(out[0, :, r], n, 0.0, _dot(e, e), _cubes(e))
        for model in (1, 2):
            own_e, own_g, own_room = e.copy(), g.copy(), room.copy()
            mean = _orthonormalise(sample[model], mean_error if model == 1 else 0.0, basis, means)
            _absorb(sample[model], mean, own_e, own_g, own_room)
            weighted, deleted = 0.0, 0.0 if jackknife else np.nan
            shifts = cubes = 0.0
            for i in range(n):
                term = own_g[i] * own_e[i]
                weighted += term * term
                if jackknife:
                    shift = term / own_room[i]
                    shifts, deleted, cubes = shifts + shift, deleted + shift**2, cubes + shift**3
            store_variances(
                out[model, :, r], n, _dot(own_g, z) / n, _dot(own_e, own_e), weighted, deleted
            )
            _store_skew(out[model, :, r], n, shifts, deleted, cubes)
