"""Gaussian random fields with a spherical covariance, and exact moments over their cells."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from mrvcore.arrays import Floats, Mask

SIDE = 256
LONGEST_RANGE = 128


@dataclass(frozen=True, eq=False)
class Grid:
    """Where a population's cells lie, row by row from the south-west."""

    land: Mask  # [row, column]; at most SIDE each way
    aspect: float = 1.0  # a cell's height over its width

    @cached_property
    def places(self) -> Floats:
        """Each cell's x and y, in cell widths."""
        return np.asarray(np.argwhere(self.land)[:, ::-1] * [1.0, self.aspect])

    def picture(self, values: Floats) -> Floats:
        """The cells' values in their places, with NaN between."""
        picture = np.full(self.land.shape, np.nan)
        picture[self.land] = values
        return picture

    def cut_from(self, field: Floats) -> Floats:
        """These cells of a whole SIDE × SIDE field."""
        rows, columns = self.land.shape
        return field.reshape(SIDE, SIDE)[:rows, :columns][self.land]


SQUARE = Grid(np.ones((SIDE, SIDE), dtype=bool))


def spherical_field(correlation_range: float, rng: np.random.Generator) -> Floats:
    """One SIDE × SIDE field of unit sill, flattened, by circulant embedding.

    GSTools' own generators are approximate, and too rough at one cell. The embedding is exact,
    because the covariance falls to zero within the padding.
    """
    amplitudes = _amplitudes(correlation_range)
    noise = rng.standard_normal((len(amplitudes),) * 2)
    field = np.fft.irfft2(amplitudes * np.fft.rfft2(noise), s=noise.shape)
    return field[:SIDE, :SIDE].ravel()


def spherical_covariance(distances: Floats, correlation_range: float) -> Floats:
    """That of `gstools.Spherical`, bit for bit. Importing GSTools takes longer than a study."""
    h = np.minimum(distances / correlation_range, 1)
    return np.asarray(1 - 1.5 * h + 0.5 * h**3)


@lru_cache(maxsize=8)
def _amplitudes(correlation_range: float) -> Floats:
    torus = SIDE + LONGEST_RANGE
    lags = np.minimum(np.arange(torus), torus - np.arange(torus))
    covariance = spherical_covariance(np.hypot(lags[:, None], lags), correlation_range)
    return np.asarray(np.sqrt(np.fft.rfft2(covariance).real.clip(0)))


def standardised(values: Floats, *unrelated_to: Floats) -> Floats:
    """Rescale to mean 0 and variance 1, after removing all correlation with the other fields.

    Those must be standardised, and uncorrelated with each other.
    """
    rest = values - values.mean()
    for other in unrelated_to:
        rest -= np.mean(rest * other) * other
    return np.asarray(rest / rest.std())


def blend(signal: Floats, noise: Floats, r2: float) -> Floats:
    """A standardised field of which the standardised `signal` explains exactly `r2`."""
    return np.asarray(np.sqrt(r2) * signal + np.sqrt(1 - r2) * standardised(noise, signal))


def skewness(values: Floats) -> float:
    unit = standardised(values)
    return float(np.mean(unit * unit * unit))
