"""Exact Gaussian random fields on a square of cells, by circulant embedding.

The square is cut from a larger torus. There the covariance matrix is circulant, so its eigenvalues
λ are the Fourier transform of the covariance, and F⁻¹(√λ · F(white noise)) has that covariance
exactly. GSTools' own generators are approximate, and too rough at one cell.
"""

import numpy as np

from mrvcore.arrays import Floats
from mrvcore.caching import cached
from mrvcore.errors import require_between
from mrvcore.spatial.covariance import FAMILIES, correlation, require_family

SIDE = 256  # cells
LONGEST_RANGE = 128
_NEGLIGIBLE = 1e-6  # as a share of the variance


def random_field(family: str, practical_range: float, rng: np.random.Generator) -> Floats:
    """One field of SIDE × SIDE cells with mean 0 and sill 1, row by row. The range is in cells."""
    require_family(family)
    require_between("The range in cells", practical_range, 1, LONGEST_RANGE)
    amplitudes = _amplitudes(family, practical_range)
    torus = len(amplitudes)
    noise = rng.standard_normal((torus, torus))
    field = np.fft.irfft2(amplitudes * np.fft.rfft2(noise), s=noise.shape)
    return field[:SIDE, :SIDE].ravel()


@cached(8)
def _amplitudes(family: str, practical_range: float) -> Floats:
    """√λ. What rounding leaves below zero is dropped."""
    return np.asarray(np.sqrt(embedding_eigenvalues(family, practical_range).clip(0)))


def embedding_eigenvalues(family: str, practical_range: float) -> Floats:
    """λ on the smallest torus that holds the square's covariance, as `rfft2` lays them out.

    A spherical covariance is zero beyond the padding. The others need a torus of twice the side,
    so that no distance in the square wraps around, and more while any eigenvalue is negative.
    """
    if FAMILIES[family].reaches_zero:
        return _eigenvalues(family, practical_range, SIDE + LONGEST_RANGE)
    torus = 2 * SIDE
    eigenvalues = _eigenvalues(family, practical_range, torus)
    while eigenvalues.clip(max=0).mean() < -_NEGLIGIBLE:
        torus += SIDE
        eigenvalues = _eigenvalues(family, practical_range, torus)
    return eigenvalues


def _eigenvalues(family: str, practical_range: float, torus: int) -> Floats:
    steps = np.arange(torus // 2 + 1)
    quadrant = correlation(family, np.hypot(steps[:, None], steps), practical_range)
    return np.asarray(np.fft.rfft2(around_torus(quadrant)).real)


def around_torus(quadrant: Floats) -> Floats:
    """Mirror a table by lag, from 0 to half the torus each way, into one for the whole torus.

    >>> around_torus(np.array([[9, 5, 1], [4, 2, 0]])).tolist()
    [[9, 5, 1, 5], [4, 2, 0, 2]]
    """
    all_rows = np.vstack([quadrant, quadrant[-2:0:-1]])
    return np.hstack([all_rows, all_rows[:, -2:0:-1]])
