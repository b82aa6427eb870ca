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
from mrvcore.simulation.lanes import LANES, every, gather, load, total


@compiled
def _with_powers(sums: Any, c: Any, z: Any) -> Any:
    """The sums of c, c², cz, c³, c²z, cz², c⁴, c³z and c²z²."""
    cc, cz = c * c, c * z
    first = sums[0] + c, sums[1] + cc, sums[2] + cz
    third = sums[3] + cc * c, sums[4] + cc * z, sums[5] + cz * z
    return (*first, *third, sums[6] + cc * cc, sums[7] + cc * cz, sums[8] + cz * cz)


@compiled
def _regress(out: Floats, n: int, z: float, zz: float, sums: Any, known_mean: float) -> None:
    c, cc, cz = total(sums[0]), total(sums[1]), total(sums[2])
    ccc, ccz, czz = total(sums[3]), total(sums[4]), total(sums[5])
    spread = cc - c * c / n
    inverse = 1 / spread if spread > TINY * cc else 0.0
    b, step = (cz - c * z / n) * inverse, known_mean - c / n
    a, tilt = (z - b * c) / n, n * step * inverse

    def squares(one: float, c: float, cc: float, z: float, cz: float, zz: float) -> Any:
        """Σ w e², with e = z - a - b c, from the sums of w times each argument."""
        return zz - 2 * (a * z + b * cz - a * b * c) + a * a * one + b * b * cc

    ee, cee = squares(n, c, cc, z, cz, zz), squares(c, cc, ccc, cz, ccz, czz)
    ccee = squares(cc, ccc, total(sums[6]), ccz, total(sums[7]), total(sums[8]))
    level = 1 - tilt * c / n  # a point's g-weight is level + tilt c
    weighted = level * level * ee + 2 * level * tilt * cee + tilt * tilt * ccee
    store_variances(out, n, z / n + b * step, max(ee, 0.0), max(weighted, 0.0), np.nan)


@compiled
def one_pass(
    table: Floats, mean_error: float, n: int, state: NDArray[np.uint64], out: Floats
) -> None:
    """`table` is the padded one of a population of 2¹⁶ cells, so that 16 random bits are a cell.

    n words hold four samples. The next four are drawn while these are summed, by the processor's
    integer units, which would otherwise stand idle.
    """
    words, zero, groups = np.empty((2, n), np.uint64), every(0), n // LANES
    draws = words.view(np.uint16).reshape(8, n)
    fill_random(state, words[0])
    # A sample's last lanes overlap the ones before, and count only the points that are left.
    left = load((np.arange(LANES) >= LANES - n % LANES).astype(np.float64), 0)
    for r in range(out.shape[2]):
        cells, coming = draws[r % 8], words[1 - r // 4 % 2, r % 4 * 2 * groups :]
        bits = state[0], state[1], state[2], state[3]
        z, x, u = gather(table, cells, n - LANES)
        z, nothing = z * left, (zero, zero, zero, zero, zero, zero, zero, zero, zero)
        sz, zz = z, z * z
        mapped, useless = _with_powers(nothing, x * left, z), _with_powers(nothing, u * left, z)
        for group in range(groups):
            coming[2 * group], bits = next_word(*bits)
            coming[2 * group + 1], bits = next_word(*bits)
            z, x, u = gather(table, cells, LANES * group)
            sz, zz = sz + z, zz + z * z
            mapped, useless = _with_powers(mapped, x, z), _with_powers(useless, u, z)
        state[0], state[1], state[2], state[3] = bits
        if r % 4 == 3:
            fill_random(state, coming[2 * groups :])
        first, second = total(sz), total(zz)
        out[0, 0, r] = first / n
        out[0, 1:4, r] = max(second - first * first / n, 0.0) / (n * (n - 1))
        _regress(out[1, :, r], n, first, second, mapped, mean_error)
        _regress(out[2, :, r], n, first, second, useless, 0.0)
