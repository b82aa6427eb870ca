"""Closed forms for a simple random sample from a Gaussian population."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from mrvcore.arrays import Floats
from mrvcore.errors import require_between, require_choice

MINIMUM_FOR_REGRESSION = 40
QUANTILES = ("t", "normal")


def t_quantile(probability: float, df: ArrayLike) -> Floats:
    return np.asarray(special.stdtrit(df, probability))


def critical_value(confidence: float, df: float, quantile: str = "t") -> float:
    """The number of standard errors on each side of a two-sided interval."""
    require_between("The confidence level", confidence, 0.01, 0.99999, "Type 95 % as 0.95.")
    require_choice("The quantile", quantile, QUANTILES)
    upper = (1 + confidence) / 2
    if quantile == "t":
        return float(t_quantile(upper, df))
    return float(special.ndtri(upper))


def variance_ratio(r2: float, n: ArrayLike, covariates: int = 1) -> Floats:
    """The regression estimator's variance over the plain mean's: (1 - r²)(n - 2)/(n - p - 2).

    For large n it is 1 - r², which is equation 9 of Awad and Scharwächter.

    >>> float(variance_ratio(0.3, 10).round(3))
    0.8
    """
    size = np.asarray(n, dtype=float)
    return np.asarray((1 - r2) * (size - 2) / (size - covariates - 2))


def margins(variance: float, r2: float, n: int, confidence: float, quantile: str) -> Floats:
    """The margins of error to expect without the map and with it.

    >>> margins(500, 0.3, 100, 0.95, "t").round(2).tolist()
    [4.44, 3.73]
    """
    critical = [critical_value(confidence, df, quantile) for df in (n - 1, n - 2)]
    return np.asarray(critical * np.sqrt(np.array([1, variance_ratio(r2, n)]) * variance / n))


def samples_with_map(r2: float, n: int) -> int:
    """The fewest samples at which regression is as precise as the plain mean of `n`.

    >>> samples_with_map(0.3, 100)
    72
    """
    sizes = np.arange(4, n + 4)
    return int(sizes[np.argmax(variance_ratio(r2, sizes) / sizes <= (1 + 1e-12) / n)])


def r2_interval(r2: float, df: float, confidence: float) -> tuple[float, float]:
    """An approximate interval for r², by Fisher's z: tanh(atanh r ± z / √(df - 1)), squared."""
    if df <= 1:
        return 0.0, 1.0
    centre = math.atanh(math.sqrt(min(max(r2, 0), 1 - 1e-12)))
    half = critical_value(confidence, df, "normal") / math.sqrt(df - 1)
    return math.tanh(max(centre - half, 0)) ** 2, math.tanh(centre + half) ** 2
