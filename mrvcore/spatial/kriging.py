"""Block kriging of an area's mean, with a map as external drift.

The block is the set of all cells. With C the covariances among the sampled cells, c̄ each one's
mean covariance with the block, C̄ the mean covariance within the block, F = [1, map] at the samples
and f̄ its mean over the block, the weights λ and multipliers μ solve

    C λ + F μ = c̄,    Fᵀ λ = f̄.

The estimate is λᵀz, and the kriging variance is C̄ − λᵀc̄ − μᵀf̄. The estimate equals the mean of
`gstools.krige.ExtDrift` over all cells, but GSTools gives no variance for that mean.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from mrvcore.arrays import Floats, Ints, Mask
from mrvcore.spatial.covariance import VariogramModel
from mrvcore.spatial.random_fields import around_torus

# As a share of the sill. Without it, a Gaussian model with no nugget is numerically singular.
_JITTER = 1e-9


class KrigedMean(NamedTuple):
    estimate: float
    variance: float


@dataclass(frozen=True, eq=False)
class BlockKriging:
    """What a variogram implies for an area of cells, whichever of them are sampled."""

    rows: Ints  # of each cell
    columns: Ints
    by_lag: Floats  # the covariance, by [rows apart, columns apart]
    with_block: Floats  # c̄, for each cell
    within_block: float  # C̄
    drift: Floats  # the map at each cell, less its mean over the block, so that f̄ = [1, 0]

    @classmethod
    def of(cls, model: VariogramModel, land: Mask, drift: Floats, aspect: float = 1.0) -> Self:
        """Prepare the cells where `land` is true, which are numbered row by row.

        `drift` is the map less its mean. Distances are in cell widths, and `aspect` is a cell's
        height over its width.
        """
        height, width = land.shape
        row_lags = aspect * np.arange(height + 1)
        by_lag = model.covariance(np.hypot(row_lags[:, None], np.arange(width + 1)))
        with_block = _mean_covariances(by_lag, land)
        rows, columns = np.nonzero(land)
        return cls(rows, columns, by_lag, with_block, float(with_block.mean()), drift)

    def mean(self, cells: Ints, values: Floats) -> KrigedMean:
        """Krige from the values at these cells, of which no two may be the same."""
        from scipy.linalg import cho_factor, cho_solve  # slow to import

        drifts = np.column_stack([np.ones(len(cells)), self.drift[cells]])
        block_drifts = [1.0, 0.0]
        if np.ptp(self.drift[cells]) == 0:  # the sample cannot show a slope on the map
            drifts = drifts[:, :1]
            block_drifts = [1.0]

        # Cholesky on C alone, since a general solver starts threads that stall a busy server.
        with_block = self.with_block[cells]
        factor = cho_factor(self._among(cells), lower=True, check_finite=False)
        solved = cho_solve(factor, np.column_stack([with_block, drifts]), check_finite=False)
        simple_weights = solved[:, 0]  # C⁻¹c̄
        solved_drifts = solved[:, 1:]  # C⁻¹F
        drift_gaps = drifts.T @ simple_weights - block_drifts
        multipliers = np.linalg.solve(drifts.T @ solved_drifts, drift_gaps)
        weights = simple_weights - solved_drifts @ multipliers

        estimate = float(weights @ values)
        variance = self.within_block - float(weights @ with_block + multipliers @ block_drifts)
        return KrigedMean(estimate, max(variance, 0.0))

    def _among(self, cells: Ints) -> Floats:
        rows = self.rows[cells]
        columns = self.columns[cells]
        rows_apart = np.abs(rows[:, None] - rows)
        columns_apart = np.abs(columns[:, None] - columns)
        covariances: Floats = self.by_lag.take(rows_apart * self.by_lag.shape[1] + columns_apart)
        np.fill_diagonal(covariances, self.by_lag[0, 0] * (1 + _JITTER))
        return covariances


def _mean_covariances(by_lag: Floats, land: Mask) -> Floats:
    """c̄ is the covariance convolved with the land. On a torus of twice the size nothing wraps."""
    covariances = around_torus(by_lag)
    torus = covariances.shape
    spectrum = np.fft.rfft2(covariances) * np.fft.rfft2(land / land.sum(), s=torus)
    means = np.fft.irfft2(spectrum, s=torus)
    height, width = land.shape
    return np.asarray(means[:height, :width][land])
