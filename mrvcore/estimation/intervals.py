"""The skew-aware interval, from the second and third moments of the jackknife's terms."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mrvcore.arrays import Floats

INTERVALS = ("t", "skew-aware")


class Moments(NamedTuple):
    """Σu² and Σu³ of an estimate's error terms u, and the degrees of freedom of the first."""

    variance: float
    third: float
    df: float

    def widened(self, variance: float, third: float) -> "Moments":
        """With the terms of an independent error, which costs no degrees of freedom."""
        return Moments(self.variance + variance, self.third + third, self.df)


def skew_aware_margins(
    variance: ArrayLike, third: ArrayLike, critical: ArrayLike
) -> tuple[Floats, Floats]:
    """How far the interval reaches below the estimate, and above it.

    With a = Σu³ / (Σu²)^1.5, the end on the long tail's side moves out by the Cornish-Fisher term
    a (2t² + 1) / 6 standard errors. The other end stays: a sample that missed the tail would pull
    it in wrongly.

    >>> [float(reach) for reach in skew_aware_margins(4.0, 4.0, 2.0)]
    [4.0, 5.5]
    """
    variance = np.asarray(variance, dtype=float)
    t = np.asarray(critical, dtype=float)
    margin = t * np.sqrt(variance)
    a_times_error = np.divide(third, variance, out=np.zeros(variance.shape), where=variance > 0)
    shift = a_times_error * (2 * t**2 + 1) / 6
    return margin + np.maximum(-shift, 0), margin + np.maximum(shift, 0)
