"""`kernels.one_covariate` without the jackknife, in one pass over a large sample.

The residuals' sums of squares follow from the sums of cᵃzᵇ, so the sample need not be stored and
read again. That loses digits where the model fits almost exactly, and the caller must see to that.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mrvcore.arrays import Floats
from mrvcore.simulation.compiling import compiled
from mrvcore.simulation.kernels import TINY, fill_random, next_word, store_variances
from mrvcore.simulation.lanes import interleaved, total
from mrvcore.simulation.prefetch import prefetch

_AHEAD, _NO_CELL = 32, 2**16


@compiled
def _with_powers(sums: Any, c: Any, z: Any) -> Any:
    """The sums of z, z², c, c², cz, c³, c²z, cz², c⁴, c³z and c²z².

    Two points under both maps fill four lanes, so these fit the registers of any processor.
    """
    cc, cz = c * c, c * z
    first = sums[0] + z, sums[1] + z * z, sums[2] + c, sums[3] + cc, sums[4] + cz
    third = sums[5] + cc * c, sums[6] + cc * z, sums[7] + cz * z
    return (*first, *third, sums[8] + cc * cc, sums[9] + cc * cz, sums[10] + cz * cz)


@compiled
def _regress(out: Floats, n: int, sums: Any, model: int, known_mean: float) -> None:
    z, zz = total(sums[0], model), total(sums[1], model)
    c, cc, cz = total(sums[2], model), total(sums[3], model), total(sums[4], model)
    ccc, ccz, czz = total(sums[5], model), total(sums[6], model), total(sums[7], model)
    spread = cc - c * c / n
    inverse = 1 / spread if spread > TINY * cc else 0.0
    b, step = (cz - c * z / n) * inverse, known_mean - c / n
    a, tilt = (z - b * c) / n, n * step * inverse

    def squares(one: float, c: float, cc: float, z: float, cz: float, zz: float) -> Any:
        """Σ w e², with e = z - a - b c, from the sums of w times each argument."""
        return zz - 2 * (a * z + b * cz - a * b * c) + a * a * one + b * b * cc

    ee, cee = squares(n, c, cc, z, cz, zz), squares(c, cc, ccc, cz, ccz, czz)
    ccee = squares(
        cc, ccc, total(sums[8], model), ccz, total(sums[9], model), total(sums[10], model)
    )
    level = 1 - tilt * c / n  # a point's g-weight is level + tilt c
    weighted = level * level * ee + 2 * level * tilt * cee + tilt * tilt * ccee
    store_variances(out, n, z / n + b * step, max(ee, 0.0), max(weighted, 0.0), np.nan)


@compiled
def one_pass(
    table: Floats, mean_error: float, n: int, state: NDArray[np.uint64], out: Floats
) -> None:
    """`table` is `Population.aligned` for 2¹⁶ cells, so that 16 random bits are a cell.

    n words hold four samples. The next four are drawn while these are summed, by the processor's
    integer units, which would otherwise stand idle.
    """
    words, groups = np.zeros(2 * n + _AHEAD, np.uint64), n // 4
    draws, (zero, _) = words.view(np.uint16), interleaved(table, _NO_CELL, _NO_CELL)
    fill_random(state, words[:n])
    for r in range(out.shape[2]):
        cells, later = draws[r % 8 * n :], draws[r % 8 * n + _AHEAD :]
        first_word = (1 - r // 4 % 2) * n
        coming = words[first_word + r % 4 * groups : first_word + n]
        bits = state[0], state[1], state[2], state[3]
        sums = zero, zero, zero, zero, zero, zero, zero, zero, zero, zero, zero
        for group in range(groups):
            coming[group], bits = next_word(*bits)
            for i in (4 * group, 4 * group + 2):
                prefetch(table, 4 * np.int64(later[i]))
                prefetch(table, 4 * np.int64(later[i + 1]))
                sums = _with_powers(sums, *interleaved(table, cells[i], cells[i + 1]))
        for i in range(4 * groups, n):
            sums = _with_powers(sums, *interleaved(table, cells[i], _NO_CELL))
        state[0], state[1], state[2], state[3] = bits
        if r % 4 == 3:
            fill_random(state, coming[groups:])
        first, second = total(sums[0], 0), total(sums[1], 0)
        out[0, 0, r] = first / n
        out[0, 1:4, r] = max(second - first * first / n, 0.0) / (n * (n - 1))
        _regress(out[1, :, r], n, sums, 0, mean_error)
        _regress(out[2, :, r], n, sums, 1, 0.0)
