"""Give fields an exact mean, variance and correlation over their cells."""

import numpy as np

from mrvcore.arrays import Floats


def standardised(values: Floats, *unrelated_to: Floats) -> Floats:
    """Rescale to mean 0 and variance 1, after removing all correlation with the other fields.

    This is a step of Gram-Schmidt, so the others must be standardised and uncorrelated already.
    """
    residuals = values - values.mean()
    for other in unrelated_to:
        slope = np.mean(residuals * other)
        residuals -= slope * other
    return np.asarray(residuals / residuals.std())


def blend(signal: Floats, noise: Floats, r2: float) -> Floats:
    """A standardised field of which the standardised `signal` explains exactly `r2`.

    It is √r² · signal + √(1 - r²) · noise, once the noise is made uncorrelated with the signal.
    """
    return np.asarray(np.sqrt(r2) * signal + np.sqrt(1 - r2) * standardised(noise, signal))


def skewness(values: Floats) -> float:
    """The third standardised moment: the mean of ((z - mean) / standard deviation)³."""
    scores = standardised(values)
    return float(np.mean(scores * scores * scores))
