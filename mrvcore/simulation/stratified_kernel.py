"""The compiled loop for stratified samples: `mrvcore.estimate` with one common slope.

A stratum may hold only two points, too few for vector instructions, so several replicates run side
by side in lanes. The loop fills `out[estimator, quantity, replicate]` as those in `kernels` do,
with the linearized variance in the place of the g-weight one.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mrvcore.arrays import Floats, Ints
from mrvcore.simulation.compiling import compiled
from mrvcore.simulation.kernels import TINY, fill_random
from mrvcore.simulation.lanes import LANES, every, inverse, load, store
from mrvcore.simulation.prefetch import prefetch

Words = NDArray[np.uint32]
_AHEAD = 24  # draws


@compiled
def _gather(table: Floats, words: Words, firsts: Words, sizes: Words, sample: Floats) -> None:
    """Turn each word into a row of its own stratum, and fetch that row."""
    u = np.uint64
    for i in range(len(firsts)):
        words[i] = u(3) * (firsts[i] + (u(words[i]) * u(sizes[i]) >> u(32)))
    flat, coming, z, x, useless = table.ravel(), words[_AHEAD:], sample[0], sample[1], sample[2]
    for i in range(len(firsts)):
        prefetch(flat, u(coming[i]))
        at = u(words[i])
        z[i], x[i], useless[i] = flat[at], flat[at + u(1)], flat[at + u(2)]


@compiled
def _centre(values: Floats, ends: Ints, shares: Floats) -> Any:
    """Take each stratum's mean from its values. Return the stratified mean."""
    mean = every(0)
    for h in range(len(shares)):
        centre = every(0)
        for i in range(ends[h], ends[h + 1]):
            centre += load(values, i)
        centre = centre * (1 / (ends[h + 1] - ends[h]))
        mean += shares[h] * centre
        for i in range(ends[h], ends[h + 1]):
            store(values, i, load(values, i) - centre)
    return mean


@compiled
def _regress(
    y: Floats, x: Floats, mean: Any, step: Any, ends: Ints, weights: Floats, jackknife: bool
) -> Any:
    """From centred values: the plain `mean` corrected, its three variances and two sums."""
    spread = product = every(0)
    for i in range(len(weights)):
        weighted = weights[i] * load(x, i)
        spread, product = spread + weighted * load(x, i), product + weighted * load(y, i)
    slope, tilt = product * inverse(spread, TINY), step * inverse(spread, TINY)
    plain, linearized, deleted = every(0), every(0), every(0 if jackknife else np.nan)
    second = third = every(0)
    for h in range(len(ends) - 1):
        count, w = ends[h + 1] - ends[h], weights[ends[h]]
        growth = count / (count - 1)
        ee = terms = de = dd = every(0)
        for i in range(ends[h], ends[h + 1]):
            d = load(x, i)
            e = load(y, i) - slope * d
            term = e + e * tilt * d
            ee, terms, de, dd = ee + e * e, terms + term * term, de + d * e, dd + d * d
        plain += growth * w * w * ee
        linearized += growth * w * w * (terms - tilt * de * tilt * de * (1 / count))
        # Without point i the rest of its stratum weighs more, and its centre and the slope move.
        grown, extra = growth * w, (growth - 1) * w
        moves = squares = cubes = every(0)
        for i in range(ends[h], ends[h + 1] if jackknife else 0):
            d = load(x, i)
            e, pull = load(y, i) - slope * d, growth * grown * d
            turn = (extra * de - pull * e) * inverse(spread + extra * dd - pull * d, TINY)
            move = turn * (step + grown * d) - grown * e
            moves, squares, cubes = moves + move, squares + move * move, cubes + move * move * move
        centre = moves * (1 / count)
        deleted += squares * (1 / growth)
        second += (squares - moves * centre) * (1 / growth)
        third = third - (cubes - centre * (3 * squares - 2 * moves * centre)) * growth**-1.5
    return mean + slope * step, plain, linearized, deleted, second, third


@compiled
def one_covariate(
    table: Floats,
    sizes: Ints,
    counts: Ints,
    mean_error: float,
    state: NDArray[np.uint64],
    jackknife: bool,
    out: Floats,
) -> None:
    """`table` is sorted by stratum, and `out` has room for a multiple of LANES replicates.

    The random words are used in the order [group of replicates, sample, lane].
    """
    draws, shares = LANES * counts.sum(), sizes / len(table)
    ends = np.zeros(len(counts) + 1, np.int64)
    ends[1:] = np.cumsum(counts)
    weights = np.repeat(shares / counts, counts)
    factors = weights * weights * np.repeat(counts / (counts - 1), counts)
    cube_factors = factors**1.5
    firsts = np.repeat(np.cumsum(sizes) - sizes, LANES * counts).astype(np.uint32)
    reaches = np.repeat(sizes, LANES * counts).astype(np.uint32)
    bits, sample = np.zeros(draws // 2 + _AHEAD, np.uint64), np.empty((3, draws))
    y, groups = sample[0], out.shape[2] // LANES
    for group in range(groups):
        fill_random(state, bits[: draws // 2])
        _gather(table, bits.view(np.uint32), firsts, reaches, sample)
        mean = _centre(y, ends, shares)
        variance = third = every(0)
        for i in range(len(factors)):
            variance += factors[i] * load(y, i) * load(y, i)
        for i in range(len(factors) if jackknife else 0):
            third += cube_factors[i] * load(y, i) * load(y, i) * load(y, i)
        for model in range(3):
            fit = mean, variance, variance, variance, variance, third
            if model:
                step = (mean_error if model == 1 else 0.0) - _centre(sample[model], ends, shares)
                fit = _regress(y, sample[model], mean, step, ends, weights, jackknife)
            for quantity in range(6 if jackknife else 4):
                store(out, (6 * model + quantity) * groups + group, fit[quantity])
