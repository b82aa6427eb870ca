"""The engine's entry points. Each returns `figures[estimator, quantity, replicate]`.

Numba is slow to import, so the loops are imported only when one is about to run.
"""

import math

import numpy as np

from mrvcore.arrays import Floats, Ints
from mrvcore.simulation.engine import stratified_batches
from mrvcore.simulation.engine.layout import (
    ESTIMATOR_COUNT,
    FULL_FIELD,
    LANES,
    QUANTITY_COUNT,
    WEIGHTED_VARIANCE,
    WITH_MAP,
    Draws,
    Words,
)

_COLUMNS_WITH_ONE_COVARIATE = 3


def draw_simple(bits: np.random.SFC64, cells: int, n: int, replicates: int) -> Draws:
    """Cell numbers drawn with replacement, a row for each replicate."""
    if cells != FULL_FIELD:
        return np.random.Generator(bits).integers(cells, size=(replicates, n), dtype=np.uint32)
    from mrvcore.simulation.engine.random_words import fill_random

    words = np.empty(replicates * n // 4 + 1, dtype=np.uint64)
    fill_random(_state(bits), words)
    return words.view(np.uint16)[: replicates * n].reshape(replicates, n)


def draw_stratified(bits: np.random.SFC64, sizes: Ints, counts: Ints, replicates: int) -> Ints:
    """Rows of a table that is sorted by stratum: the very ones that `estimate_stratified` draws.

    Stratum h has `sizes[h]` rows, of which each replicate draws `counts[h]`.
    """
    n = int(counts.sum())
    words = bits.random_raw(_whole_groups(replicates) * n // 2)
    by_group = words.view(np.uint32).reshape(-1, n, LANES)
    random_32_bits = by_group.mT.reshape(-1, n)[:replicates].astype(np.int64)
    first_rows = np.repeat(np.cumsum(sizes) - sizes, counts)
    return np.asarray(first_rows + (random_32_bits * np.repeat(sizes, counts) >> 32))


def estimate_simple(table: Floats, mean_error: float, draws: Draws, *, jackknife: bool) -> Floats:
    """Estimate from simple random samples, whose rows of `table` are given."""
    from mrvcore.simulation.engine import simple_samples

    figures = _empty_figures(len(draws))
    if table.shape[1] == _COLUMNS_WITH_ONE_COVARIATE:
        simple_samples.one_covariate(table, mean_error, draws, jackknife, figures)
    else:
        simple_samples.many_covariates(table, mean_error, draws, jackknife, figures)
    return figures


def estimate_large(
    aligned_table: Floats, mean_error: float, bits: np.random.SFC64, n: int, replicates: int
) -> Floats:
    """Draw and estimate in one pass: for a full field, one covariate and no jackknife."""
    from mrvcore.simulation.engine import large_samples

    figures = _empty_figures(replicates)
    large_samples.one_pass(aligned_table, mean_error, n, _state(bits), figures)
    return figures


def padded(table: Floats) -> Floats:
    """A table as `estimate_stratified` needs it: flat, with one number to spare."""
    return np.append(table, 0.0)


def estimate_stratified(
    padded_table: Floats,
    mean_error: float,
    bits: np.random.SFC64,
    sizes: Ints,
    counts: Ints,
    replicates: int,
    *,
    jackknife: bool,
) -> Floats:
    """Draw stratified samples from a table that is sorted by stratum, and estimate from them."""
    table = padded_table[:-1].reshape(sizes.sum(), -1)
    room = _empty_figures(_whole_groups(replicates))
    figures = room[..., :replicates]
    if table.shape[1] == _COLUMNS_WITH_ONE_COVARIATE:
        from mrvcore.simulation.engine.stratified_samples import one_covariate

        one_covariate(padded_table, sizes, counts, mean_error, _state(bits), jackknife, room)
    else:
        rows = draw_stratified(bits, sizes, counts, replicates)
        stratified_batches.many_covariates(table, sizes, counts, mean_error, rows, figures)
    # Where the model fits exactly, rounding can leave a variance just below zero.
    figures[WITH_MAP:, WEIGHTED_VARIANCE] = figures[WITH_MAP:, WEIGHTED_VARIANCE].clip(0)
    return figures


def _empty_figures(replicates: int) -> Floats:
    return np.empty((ESTIMATOR_COUNT, QUANTITY_COUNT, replicates))


def _whole_groups(replicates: int) -> int:
    return math.ceil(replicates / LANES) * LANES


def _state(bits: np.random.SFC64) -> Words:
    return np.asarray(bits.state["state"]["state"])
