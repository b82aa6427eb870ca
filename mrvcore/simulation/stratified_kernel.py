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
from mrvcore.simulation.lanes import LANES, every, gather, inverse, load, store

Words = NDArray[np.uint32]


@compiled
def _draw(table: Floats, rows: Words, ends: Ints, weights: Floats, sample: Floats) -> Any:
    """Fetch each stratum's rows and take its means from them.

    Return the three stratified means, the plain one's variance, and the weighted Σx² and Σxz of
    the map and of the useless covariate.
    """
    zs, xs, us = sample[0], sample[1], sample[2]
    z_mean = x_mean = u_mean = variance = xx = xz = uu = uz = every(0)
    for h in range(len(ends) - 1):
        count, w = ends[h + 1] - ends[h], weights[ends[h]]
        z0 = x0 = u0 = zz = every(0)
        for i in range(ends[h], ends[h + 1]):
            z, x, u = gather(table, rows, LANES * i)
            store(zs, i, z), store(xs, i, x), store(us, i, u)
            z0, x0, u0 = z0 + z, x0 + x, u0 + u
        z_mean, x_mean, u_mean = z_mean + w * z0, x_mean + w * x0, u_mean + w * u0
        z0, x0, u0 = z0 * (1 / count), x0 * (1 / count), u0 * (1 / count)
        for i in range(ends[h], ends[h + 1]):
            z, x, u = load(zs, i) - z0, load(xs, i) - x0, load(us, i) - u0
            store(zs, i, z), store(xs, i, x), store(us, i, u)
            zz, wx, wu = zz + z * z, w * x, w * u
            xx, xz, uu, uz = xx + wx * x, xz + wx * z, uu + wu * u, uz + wu * z
        variance += w * w * count / (count - 1) * zz
    return (z_mean, x_mean, u_mean), variance, ((xx, xz), (uu, uz))


@compiled
def _regress(
    y: Floats, x: Floats, sums: Any, step: Any, ends: Ints, weights: Floats, jackknife: bool
) -> Any:
    """From centred values: the plain mean's correction, three variances and two sums."""
    spread, product = sums
    slope, tilt = product * inverse(spread, TINY), step * inverse(spread, TINY)
    plain, linearized, deleted = every(0), every(0), every(0 if jackknife else np.nan)
    second = third = every(0)
    for h in range(len(ends) - 1):
        count, w = ends[h + 1] - ends[h], weights[ends[h]]
        growth, each = count / (count - 1), 1 / count
        ee = terms = de = dd = every(0)
        for i in range(ends[h], ends[h + 1]):
            d = load(x, i)
            e = load(y, i) - slope * d
            term = e + e * tilt * d
            ee, terms, de, dd = ee + e * e, terms + term * term, de + d * e, dd + d * d
        plain += growth * w * w * ee
        linearized += growth * w * w * (terms - tilt * de * tilt * de * each)
        if not jackknife:
            continue
        # Without point i the rest of its stratum weighs more, and its centre and the slope move.
        grown, extra = growth * w, (growth - 1) * w
        moves = squares = cubes = every(0)
        for i in range(ends[h], ends[h + 1]):
            d = load(x, i)
            e, pull = load(y, i) - slope * d, growth * grown * d
            turn = (extra * de - pull * e) * inverse(spread + extra * dd - pull * d, TINY)
            move = turn * (step + grown * d) - grown * e
            moves, squares, cubes = moves + move, squares + move * move, cubes + move * move * move
        centre = moves * each
        deleted += squares * (1 / growth)
        second += (squares - moves * centre) * (1 / growth)
        third = third - (cubes - centre * (3 * squares - 2 * moves * centre)) * growth**-1.5
    return slope * step, plain, linearized, deleted, second, third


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
    """`table` is padded and sorted by stratum. `out` has room for a multiple of LANES replicates.

    The random words are used in the order [group of replicates, sample, lane].
    """
    draws, shares = LANES * counts.sum(), sizes / sizes.sum()
    ends = np.zeros(len(counts) + 1, np.int64)
    ends[1:] = np.cumsum(counts)
    weights = np.repeat(shares / counts, counts)
    cube_factors = weights**3 * np.repeat(counts / (counts - 1), counts) ** 1.5
    firsts = np.repeat(np.cumsum(sizes) - sizes, LANES * counts).astype(np.uint32)
    reaches = np.repeat(sizes, LANES * counts).astype(np.uint32)
    bits, sample = np.zeros(draws // 2, np.uint64), np.empty((3, draws))
    rows, y, groups = bits.view(np.uint32), sample[0], out.shape[2] // LANES
    for group in range(groups):
        fill_random(state, bits)
        for i in range(draws):  # each word becomes a row of its own stratum
            rows[i] = firsts[i] + (np.uint64(rows[i]) * np.uint64(reaches[i]) >> np.uint64(32))
        means, variance, sums = _draw(table, rows, ends, weights, sample)
        third = every(0)
        for i in range(len(weights) if jackknife else 0):
            third += cube_factors[i] * load(y, i) * load(y, i) * load(y, i)
        for model in range(3):
            fit = every(0), variance, variance, variance, variance, third
            if model:
                step = (mean_error if model == 1 else 0.0) - means[model]
                fit = _regress(y, sample[model], sums[model - 1], step, ends, weights, jackknife)
            store(out, 6 * model * groups + group, means[0] + fit[0])
            for quantity in range(1, 6 if jackknife else 4):
                store(out, (6 * model + quantity) * groups + group, fit[quantity])
