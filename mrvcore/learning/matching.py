"""Whether the area's rows and the samples describe the same covariates.

A line needs only the covariates' means. A learner is averaged over the rows, so it needs their
whole distribution: rows from a coarser map bias it by many standard errors. Nothing here looks at
a measured value, so the check cannot favour one result over another.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from mrvcore.arrays import Floats
from mrvcore.estimation.area import Area
from mrvcore.wording import counted, quoted

_FALSE_ALARMS = 0.05  # a bound, over all comparisons; the real rate is far lower
_ROUNDING = 0.05  # of the area's range: how far beyond it a sample may lie


def mismatch(
    covariates: Floats, weights: Floats, area: Area, names: Sequence[str], *, only_means: bool
) -> str | None:
    """A sentence on what plainly differs, if anything does. The weights add up to 1.

    With `only_means`, each row stands for the mean of many cells, as a farm's does.
    """
    if only_means:
        return _mean_mismatch(covariates, weights, area, names)
    rows, kinds = len(area.weights), len(np.unique(covariates, axis=0))
    if rows < kinds and not area.is_sample:
        return (
            f"The area has only {counted(rows, 'row')}, and the samples have {kinds:,} different "
            f"values of {quoted(names)}, so those rows are not the whole area."
        )
    count = len(names)
    bar = _bar(3 * count + count * (count - 1) // 2)
    sampled, mapped = np.empty_like(covariates), np.empty_like(area.covariates)
    for j, (x, column) in enumerate(zip(covariates.T, area.covariates.T, strict=True)):
        sampled[:, j], mapped[:, j] = _ranks(x, column, area.weights)
        scores = _scores(x, sampled[:, j], column), _scores(column, mapped[:, j], column)
        if _differ(*scores, weights, area, bar).any():
            return (
                f"The samples and the area disagree on {quoted([names[j]])} by more than chance "
                f"explains: its middle half is {_middle(x, weights)} at the samples, and "
                f"{_middle(column, area.weights)} over the area."
            )
    for j in range(1, count):
        products = sampled[:, :j] * sampled[:, [j]], mapped[:, :j] * mapped[:, [j]]
        if (differing := _differ(*products, weights, area, bar)).any():
            pair = quoted([names[int(differing.argmax())], names[j]])
            return f"{pair} go together differently at the samples and over the area."
    return None


def _mean_mismatch(
    covariates: Floats, weights: Floats, area: Area, names: Sequence[str]
) -> str | None:
    differing = _differ(covariates, area.covariates, weights, area, _bar(len(names)))
    if not differing.any():
        return None
    j = int(differing.argmax())
    return (
        f"The samples and the area disagree on {quoted([names[j]])} by more than chance explains: "
        f"its mean is {weights @ covariates[:, j]:.4g} at the samples, and "
        f"{area.weights @ area.covariates[:, j]:.4g} over the area."
    )


def _bar(comparisons: int) -> float:
    return float(np.log(2 * comparisons / _FALSE_ALARMS))


def _ranks(x: Floats, column: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Mid-ranks in the area, from -½ to ½. Interpolated, so that rounding hardly moves them."""
    levels, positions = np.unique(column, return_inverse=True)
    shares = np.bincount(positions, weights)
    ranks = np.cumsum(shares) - shares / 2 - 0.5
    return np.interp(x, levels, ranks), ranks[positions]


def _scores(x: Floats, ranks: Floats, column: Floats) -> Floats:
    """Their means show a shift, another spread, and values that the area does not have."""
    slack = _ROUNDING * np.ptp(column) + 1e-6 * np.abs(column).max()
    beyond = (x < column.min() - slack) | (x > column.max() + slack)
    return np.column_stack([ranks, ranks**2, beyond])


def _differ(
    sampled: Floats, mapped: Floats, weights: Floats, area: Area, bar: float
) -> NDArray[np.bool_]:
    """For each column, by Bernstein's inequality, which also holds for a rare class."""
    sample_mean, area_mean = weights @ sampled, area.weights @ mapped
    squares = (mapped - area_mean) ** 2
    variance = np.maximum(
        (weights @ weights) * (area.weights @ squares), weights**2 @ (sampled - sample_mean) ** 2
    )
    if area.is_sample:
        variance += area.weights**2 @ squares
    furthest = np.maximum(np.sqrt(squares.max(0)), np.abs(sampled - area_mean).max(0))
    step = bar * weights.max() * furthest / 3
    allowed = step + np.sqrt(step**2 + 2 * bar * variance)
    return np.asarray(np.abs(sample_mean - area_mean) > allowed + 1e-9 * np.abs(area_mean))


def _middle(values: Floats, weights: Floats) -> str:
    low, high = np.quantile(values, [0.25, 0.75], weights=weights, method="inverted_cdf")
    return f"{low:.4g} to {high:.4g}"
