"""Whether the area's rows and the samples describe the same covariates.

A line needs only the covariates' means. A learner is averaged over the rows, so it needs their
whole distribution: rows from a coarser map bias it by many standard errors. Nothing here looks at
a measured value, so the check cannot favour one result over another.

The check fails if a grid has fewer rows than the samples have different covariate values. It also
fails if the samples differ from the area in a covariate's mean rank, its spread of ranks, its share
beyond the area's range, or the product of two covariates' ranks. A milder mismatch can pass. So can
a grid of a few hundred random cells, whose own error counts only if it is given as a first phase.
"""

from collections.abc import Sequence

import numpy as np

from mrvcore.arrays import Floats, Mask
from mrvcore.estimation.area import Area
from mrvcore.estimation.design import Design, group_means
from mrvcore.wording import counted, quoted

_FALSE_ALARMS = 0.05  # a bound, over all comparisons; the real rate is far lower
_ROUNDING = 0.05  # of the area's range: how far beyond it a sample may lie
_SCORES_PER_COVARIATE = 3


def mismatch(
    covariates: Floats, design: Design, area: Area, names: Sequence[str], *, only_means: bool
) -> str | None:
    """A sentence on what plainly differs, if anything does.

    With `only_means`, each row stands for the mean of many cells, as a farm's does.
    """
    if only_means:
        return _mean_mismatch(covariates, design, area, names)
    rows = len(area.weights)
    distinct_samples = len(np.unique(covariates, axis=0))
    if rows < distinct_samples and not area.is_sample:
        return (
            f"The area has only {counted(rows, 'row')}, and the samples have {distinct_samples:,} "
            f"different values of {quoted(names)}, so those rows are not the whole area."
        )
    return _rank_mismatch(covariates, design, area, names)


def _mean_mismatch(
    covariates: Floats, design: Design, area: Area, names: Sequence[str]
) -> str | None:
    differs = _means_differ(covariates, area.covariates, design, area, comparisons=len(names))
    if not differs.any():
        return None
    j = int(differs.argmax())
    return (
        f"The samples and the area disagree on {quoted([names[j]])} by more than chance explains: "
        f"its mean is {design.weights @ covariates[:, j]:.4g} at the samples, and "
        f"{area.weights @ area.covariates[:, j]:.4g} over the area."
    )


def _rank_mismatch(
    covariates: Floats, design: Design, area: Area, names: Sequence[str]
) -> str | None:
    """Compare each covariate's ranks, and then the products of each pair's."""
    p = len(names)
    comparisons = _SCORES_PER_COVARIATE * p + p * (p - 1) // 2
    sample_ranks = np.empty_like(covariates)
    area_ranks = np.empty_like(area.covariates)
    for j, (sampled, mapped) in enumerate(zip(covariates.T, area.covariates.T, strict=True)):
        sample_ranks[:, j], area_ranks[:, j] = _mid_ranks(sampled, mapped, area.weights)
        sample_scores = _scores(sampled, sample_ranks[:, j], mapped)
        area_scores = _scores(mapped, area_ranks[:, j], mapped)
        if _means_differ(sample_scores, area_scores, design, area, comparisons).any():
            return (
                f"The samples and the area disagree on {quoted([names[j]])} by more than chance "
                f"explains: its middle half is {_middle_half(sampled, design.weights)} at the "
                f"samples, and {_middle_half(mapped, area.weights)} over the area."
            )
    for j in range(1, p):
        sample_products = sample_ranks[:, :j] * sample_ranks[:, [j]]
        area_products = area_ranks[:, :j] * area_ranks[:, [j]]
        differs = _means_differ(sample_products, area_products, design, area, comparisons)
        if differs.any():
            pair = quoted([names[int(differs.argmax())], names[j]])
            return f"{pair} go together differently at the samples and over the area."
    return None


def _mid_ranks(sampled: Floats, mapped: Floats, area_weights: Floats) -> tuple[Floats, Floats]:
    """The samples' and the rows' mid-ranks in the area, from -½ to ½.

    The samples' are interpolated, so that rounding hardly moves them.
    """
    levels, positions = np.unique(mapped, return_inverse=True)
    shares = np.bincount(positions, area_weights)
    ranks = np.cumsum(shares) - shares / 2 - 0.5
    return np.interp(sampled, levels, ranks), ranks[positions]


def _scores(values: Floats, ranks: Floats, mapped: Floats) -> Floats:
    """Three columns, whose means show a shift, another spread, and values beyond the area's."""
    slack = _ROUNDING * np.ptp(mapped) + 1e-6 * np.abs(mapped).max()
    is_beyond = (values < mapped.min() - slack) | (values > mapped.max() + slack)
    return np.column_stack([ranks, ranks**2, is_beyond])


def _means_differ(
    sampled: Floats, mapped: Floats, design: Design, area: Area, comparisons: int
) -> Mask:
    """For each column, whether the sample's mean is further from the area's than chance allows.

    Bernstein's inequality holds for a rare class too. For a sum with variance V and terms up to M,
    it allows a distance of

        s + √(s² + 2 L V),   with s = L M / 3 and L = log(2 · comparisons / false alarms)

    The points of a cluster are not independent, so each cluster is one term.
    """
    weights = design.unit_totals(design.weights)
    if design.clusters is not None:
        sampled = group_means(sampled, design.clusters, design.weights)
    sample_mean = weights @ sampled
    area_mean = area.weights @ mapped
    squares = (mapped - area_mean) ** 2
    expected_variance = (weights @ weights) * (area.weights @ squares)
    observed_variance = weights**2 @ (sampled - sample_mean) ** 2
    variance = np.maximum(expected_variance, observed_variance)
    if area.is_sample:
        variance += area.weights**2 @ squares

    log_level = float(np.log(2 * comparisons / _FALSE_ALARMS))
    furthest = np.maximum(np.sqrt(squares.max(axis=0)), np.abs(sampled - area_mean).max(axis=0))
    s = log_level * weights.max() * furthest / 3
    allowed = s + np.sqrt(s**2 + 2 * log_level * variance)
    return np.asarray(np.abs(sample_mean - area_mean) > allowed + 1e-9 * np.abs(area_mean))


def _middle_half(values: Floats, weights: Floats) -> str:
    low, high = np.quantile(values, [0.25, 0.75], weights=weights, method="inverted_cdf")
    return f"{low:.4g} to {high:.4g}"
