"""`simple_samples.one_covariate` without the jackknife, in one pass over a large sample.

The residuals' sums of squares follow from the sums of cᵃzᵇ, where c is a covariate and z the stock.
So the sample need not be stored and read again. That loses digits where the model fits almost
exactly, and the caller must then take the other loop.
"""

from typing import Any

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.simulation.engine.compiling import compiled
from mrvcore.simulation.engine.lanes import Lanes, interleaved, total
from mrvcore.simulation.engine.layout import FULL_FIELD, PLAIN, WITH_MAP, WITH_USELESS, Words
from mrvcore.simulation.engine.prefetch import prefetch
from mrvcore.simulation.engine.random_words import fill_random, next_word
from mrvcore.simulation.engine.simple_samples import invert_spread, store_plain, store_regression

_AHEAD = 32  # draws
_ROW_OF_ZEROS = FULL_FIELD
_MAP_COLUMN = 0  # in a row of the aligned table
_USELESS_COLUMN = 1

# The sums of z, z², c, c², cz, c³, c²z, cz², c⁴, c³z and c²z². Each has four lanes: two points
# under both covariates. So they all fit the registers of any processor.
PowerSums = tuple[Lanes, ...]


@compiled
def _with_powers(sums: PowerSums, c: Lanes, z: Lanes) -> PowerSums:
    cc = c * c
    cz = c * z
    return (
        sums[0] + z,
        sums[1] + z * z,
        sums[2] + c,
        sums[3] + cc,
        sums[4] + cz,
        sums[5] + cc * c,
        sums[6] + cc * z,
        sums[7] + cz * z,
        sums[8] + cc * cc,
        sums[9] + cc * cz,
        sums[10] + cz * cz,
    )


@compiled
def _regress(figures: Floats, n: int, sums: PowerSums, column: int, stated_mean: float) -> None:
    """Fit z = a + b c. A name such as `ccz` is the sum of that product over the sample."""
    z = total(sums[0], column)
    zz = total(sums[1], column)
    c = total(sums[2], column)
    cc = total(sums[3], column)
    cz = total(sums[4], column)
    ccc = total(sums[5], column)
    ccz = total(sums[6], column)
    czz = total(sums[7], column)
    inverse_spread = invert_spread(cc - c * c / n, cc)
    b = (cz - c * z / n) * inverse_spread
    gap = stated_mean - c / n
    a = (z - b * c) / n
    tilt = n * gap * inverse_spread

    def squares(one: float, c: float, cc: float, z: float, cz: float, zz: float) -> Any:
        """Σ w e², with e = z - a - b c, from the sums of w times each argument."""
        return zz - 2 * (a * z + b * cz - a * b * c) + a * a * one + b * b * cc

    ee = squares(n, c, cc, z, cz, zz)
    cee = squares(c, cc, ccc, cz, ccz, czz)
    cccc = total(sums[8], column)
    cccz = total(sums[9], column)
    cczz = total(sums[10], column)
    ccee = squares(cc, ccc, cccc, ccz, cccz, cczz)
    level = 1 - tilt * c / n  # a point's g-weight is level + tilt c
    weighted = level * level * ee + 2 * level * tilt * cee + tilt * tilt * ccee
    store_regression(figures, n, z / n + b * gap, max(ee, 0.0), max(weighted, 0.0), np.nan)


@compiled
def one_pass(table: Floats, mean_error: float, n: int, state: Words, figures: Floats) -> None:
    """`table` is a full field, from `Population.aligned`.

    A word holds four draws, so n words hold four samples. The buffer has room for eight. While the
    four in one half are summed, the processor's idle integer units draw four into the other half.
    """
    words = np.zeros(2 * n + _AHEAD, np.uint64)
    draws = words.view(np.uint16)
    whole_words = n // 4  # in one sample
    zero, _ = interleaved(table, _ROW_OF_ZEROS, _ROW_OF_ZEROS)
    fill_random(state, words[:n])
    for replicate in range(figures.shape[2]):
        first_draw = replicate % 8 * n
        cells = draws[first_draw:]
        later_cells = draws[first_draw + _AHEAD :]
        other_half = (1 - replicate // 4 % 2) * n
        coming = words[other_half + replicate % 4 * whole_words : other_half + n]

        bits = (state[0], state[1], state[2], state[3])
        sums: PowerSums = (zero, zero, zero, zero, zero, zero, zero, zero, zero, zero, zero)
        for word in range(whole_words):
            coming[word], bits = next_word(*bits)
            for i in (4 * word, 4 * word + 2):
                prefetch(table, 4 * np.int64(later_cells[i]))
                prefetch(table, 4 * np.int64(later_cells[i + 1]))
                sums = _with_powers(sums, *interleaved(table, cells[i], cells[i + 1]))
        for i in range(4 * whole_words, n):
            sums = _with_powers(sums, *interleaved(table, cells[i], _ROW_OF_ZEROS))
        state[0], state[1], state[2], state[3] = bits
        is_last_of_four = replicate % 4 == 3
        if is_last_of_four:
            fill_random(state, coming[whole_words:])

        sum_z = total(sums[0], 0)
        sum_zz = total(sums[1], 0)
        variance = max(sum_zz - sum_z * sum_z / n, 0.0) / (n * (n - 1))
        store_plain(figures[PLAIN, :, replicate], sum_z / n, variance)
        _regress(figures[WITH_MAP, :, replicate], n, sums, _MAP_COLUMN, mean_error)
        _regress(figures[WITH_USELESS, :, replicate], n, sums, _USELESS_COLUMN, 0.0)
