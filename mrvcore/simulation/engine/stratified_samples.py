"""The compiled loop for stratified samples, with one common slope. `twin.py` gives its formulas.

A stratum may hold only two points, too few for vector instructions. So several replicates run side
by side, and most numbers here are `Lanes`, with one lane for each replicate.

Stratum h holds the points from `ends[h]` up to `ends[h + 1]`.
"""

import numpy as np
from numpy.typing import NDArray

from mrvcore.arrays import Floats, Ints
from mrvcore.simulation.engine.compiling import compiled
from mrvcore.simulation.engine.lanes import Lanes, every, gather, inverse, load, store
from mrvcore.simulation.engine.layout import (
    ESTIMATOR_COUNT,
    LANES,
    PLAIN,
    QUANTITY_COUNT,
    SQUARES,
    TINY,
    WITH_MAP,
    WITH_USELESS,
    Words,
)
from mrvcore.simulation.engine.random_words import fill_random
from mrvcore.simulation.engine.simple_samples import empty_jackknife_sum

Rows = NDArray[np.uint32]
Products = tuple[Lanes, Lanes]  # Σ w c² and Σ w c z, of a covariate c and the stock z
Quantities = tuple[Lanes, Lanes, Lanes, Lanes, Lanes, Lanes]


@compiled
def _fetch(
    table: Floats, rows: Rows, ends: Ints, weights: Floats, sample: Floats
) -> tuple[tuple[Lanes, Lanes, Lanes], Lanes, tuple[Products, Products]]:
    """Put the stock z, the map x and the useless u into `sample`, less their strata's means.

    Return their three stratified means, the variance of the stock's, and both covariates' products.
    """
    stocks = sample[0]
    maps = sample[WITH_MAP]
    useless = sample[WITH_USELESS]
    z_mean = x_mean = u_mean = variance = xx = xz = uu = uz = every(0)
    for h in range(len(ends) - 1):
        count = ends[h + 1] - ends[h]
        w = weights[ends[h]]
        sum_z = sum_x = sum_u = zz = every(0)
        for i in range(ends[h], ends[h + 1]):
            z, x, u = gather(table, rows, LANES * i)
            store(stocks, i, z)
            store(maps, i, x)
            store(useless, i, u)
            sum_z += z
            sum_x += x
            sum_u += u
        z_mean += w * sum_z
        x_mean += w * sum_x
        u_mean += w * sum_u

        z_centre = sum_z * (1 / count)
        x_centre = sum_x * (1 / count)
        u_centre = sum_u * (1 / count)
        for i in range(ends[h], ends[h + 1]):
            z = load(stocks, i) - z_centre
            x = load(maps, i) - x_centre
            u = load(useless, i) - u_centre
            store(stocks, i, z)
            store(maps, i, x)
            store(useless, i, u)
            zz += z * z
            weighted_x = w * x
            weighted_u = w * u
            xx += weighted_x * x
            xz += weighted_x * z
            uu += weighted_u * u
            uz += weighted_u * z
        variance += w * w * count / (count - 1) * zz
    return (z_mean, x_mean, u_mean), variance, ((xx, xz), (uu, uz))


@compiled
def _regress(
    z: Floats,
    covariate: Floats,
    products: Products,
    gap: Lanes,
    ends: Ints,
    weights: Floats,
    jackknife: bool,
) -> Quantities:
    """The quantities, from centred values. The first is the correction to the plain mean.

    `gap` is the covariate's stated mean less its stratified sample mean.
    """
    spread, product = products
    slope = product * inverse(spread, TINY)
    tilt = gap * inverse(spread, TINY)  # a point's g-weight is 1 + tilt d
    residual = linearized = second = third = every(0)
    deleted = every(empty_jackknife_sum(jackknife))
    for h in range(len(ends) - 1):
        count = ends[h + 1] - ends[h]
        w = weights[ends[h]]
        growth = count / (count - 1)
        per_point = 1 / count
        ee = g_e_squares = de = dd = every(0)
        for i in range(ends[h], ends[h + 1]):
            d = load(covariate, i)
            e = load(z, i) - slope * d
            g_e = e + e * tilt * d
            ee += e * e
            g_e_squares += g_e * g_e
            de += d * e
            dd += d * d
        residual += growth * w * w * ee
        linearized += growth * w * w * (g_e_squares - tilt * de * tilt * de * per_point)
        if not jackknife:
            continue

        # Without point i the rest of its stratum weighs more, and its centre and the slope move.
        grown_weight = growth * w
        added_weight = (growth - 1) * w
        moves = squares = cubes = every(0)
        for i in range(ends[h], ends[h + 1]):
            d = load(covariate, i)
            e = load(z, i) - slope * d
            lost = growth * grown_weight * d
            new_spread = spread + added_weight * dd - lost * d
            slope_change = (added_weight * de - lost * e) * inverse(new_spread, TINY)
            move = slope_change * (gap + grown_weight * d) - grown_weight * e
            moves += move
            squares += move * move
            cubes += move * move * move
        centre = moves * per_point
        deleted += squares * (1 / growth)
        second += (squares - moves * centre) * (1 / growth)
        third -= (cubes - centre * (3 * squares - 2 * moves * centre)) * growth**-1.5
    return slope * gap, residual, linearized, deleted, second, third


@compiled
def one_covariate(
    table: Floats,
    sizes: Ints,
    counts: Ints,
    mean_error: float,
    state: Words,
    jackknife: bool,
    figures: Floats,
) -> None:
    """`table` is padded and sorted by stratum. `figures` has room for whole groups of LANES.

    The random bits are used in the order [group of replicates, sample, lane].
    """
    draws = LANES * counts.sum()
    shares = sizes / sizes.sum()
    ends = np.zeros(len(counts) + 1, np.int64)
    ends[1:] = np.cumsum(counts)
    weights = np.repeat(shares / counts, counts)
    cube_factors = weights**3 * np.repeat(counts / (counts - 1), counts) ** 1.5
    first_rows = np.repeat(np.cumsum(sizes) - sizes, LANES * counts).astype(np.uint32)
    stratum_sizes = np.repeat(sizes, LANES * counts).astype(np.uint32)
    words = np.zeros(draws // 2, np.uint64)
    rows = words.view(np.uint32)
    sample = np.empty((3, draws))
    z = sample[0]
    groups = figures.shape[2] // LANES
    stated_means = np.zeros(ESTIMATOR_COUNT)
    stated_means[WITH_MAP] = mean_error
    written = SQUARES
    if jackknife:
        written = QUANTITY_COUNT

    for group in range(groups):
        fill_random(state, words)
        for i in range(draws):  # 32 random bits become a row of their own stratum
            offset = np.uint64(rows[i]) * np.uint64(stratum_sizes[i]) >> np.uint64(32)
            rows[i] = first_rows[i] + offset
        means, variance, products = _fetch(table, rows, ends, weights, sample)
        third = every(0)
        if jackknife:
            for i in range(len(weights)):
                third += cube_factors[i] * load(z, i) * load(z, i) * load(z, i)

        for model in range(ESTIMATOR_COUNT):
            fit = (every(0), variance, variance, variance, variance, third)
            if model != PLAIN:
                gap = stated_means[model] - means[model]
                fit = _regress(z, sample[model], products[model - 1], gap, ends, weights, jackknife)
            store(figures, QUANTITY_COUNT * model * groups + group, means[0] + fit[0])
            for quantity in range(1, written):
                store(figures, (QUANTITY_COUNT * model + quantity) * groups + group, fit[quantity])
