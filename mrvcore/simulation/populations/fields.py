"""The three Gaussian random fields that every synthetic population is made from."""

from typing import NamedTuple

import numpy as np

from mrvcore import limits
from mrvcore.arrays import Floats
from mrvcore.caching import cached
from mrvcore.errors import require_between, require_whole
from mrvcore.simulation.populations.grid import SIDE
from mrvcore.simulation.populations.moments import blend, standardised

# Ranges are in cells. X is the pattern that the map knows, and Δ the one that it misses.
RANGE_X = 40
RANGE_DELTA = 15
LONGEST_RANGE = 128


class GaussianFields(NamedTuple):
    """Standardised, and exactly uncorrelated with each other."""

    mapped: Floats  # X
    unmapped: Floats  # Δ
    spare: Floats  # places the hot spots


def gaussian_fields(range_x: float, range_delta: float, nugget: float, seed: int) -> GaussianFields:
    """The fields of a seed. `nugget` is the share of Δ's variance that has no spatial pattern."""
    require_between("The range of X", range_x, 1, LONGEST_RANGE)
    require_between("The range of Δ", range_delta, 1, LONGEST_RANGE)
    require_between("The nugget", nugget, 0, 1, "Type 30 % as 0.3.")
    require_whole("The seed", seed, 0, limits.SEED)
    fields = _smooth_fields(range_x, range_delta, seed)
    if not nugget:
        return fields
    noise = np.random.default_rng([seed, 3]).standard_normal(len(fields.unmapped))
    unmapped = blend(fields.unmapped, standardised(noise, *fields), 1 - nugget)
    return fields._replace(unmapped=unmapped)


@cached(64)  # 1.5 MB each, and enough for a room of visitors
def _smooth_fields(range_x: float, range_delta: float, seed: int) -> GaussianFields:
    rng = np.random.default_rng([seed, 0])
    mapped = standardised(spherical_field(range_x, rng))
    unmapped = standardised(spherical_field(range_delta, rng), mapped)
    spare = standardised(spherical_field(range_delta, rng), mapped, unmapped)
    return GaussianFields(mapped, unmapped, spare)


def spherical_field(correlation_range: float, rng: np.random.Generator) -> Floats:
    """One SIDE × SIDE field of unit sill, flattened, by circulant embedding."""
    amplitudes = _amplitudes(correlation_range)
    noise = rng.standard_normal((len(amplitudes),) * 2)
    field = np.fft.irfft2(amplitudes * np.fft.rfft2(noise), s=noise.shape)
    return field[:SIDE, :SIDE].ravel()


def spherical_covariance(distances: Floats, correlation_range: float) -> Floats:
    """That of `gstools.Spherical`, bit for bit."""
    h = np.minimum(distances / correlation_range, 1)
    return np.asarray(1 - 1.5 * h + 0.5 * h**3)


@cached(8)
def _amplitudes(correlation_range: float) -> Floats:
    torus = SIDE + LONGEST_RANGE
    lags = np.minimum(np.arange(torus), torus - np.arange(torus))
    covariance = spherical_covariance(np.hypot(lags[:, None], lags), correlation_range)
    return np.asarray(np.sqrt(np.fft.rfft2(covariance).real.clip(0)))
