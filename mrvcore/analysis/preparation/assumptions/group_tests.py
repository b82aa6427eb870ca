"""Two tests of groups of rows. The groups are numbered from 0, and none is empty."""

from typing import NamedTuple

import numpy as np
from scipy import special

from mrvcore.arrays import Floats, Ints

RARE = 0.01  # a chance, in one test
RARE_AMONG_MANY = 0.001  # in a test that is made with each other column
_MOST_CELLS_A_ROW = 12


class GroupLikeness(NamedTuple):
    """How much the values of one group resemble each other."""

    p_value: float
    correlation: float  # within groups
    design_effect: float  # by which the variance of the mean grows, if the groups are clusters


def likeness(values: Floats, groups: Ints, lost_df: int = 0) -> GroupLikeness:
    """The one-way analysis of variance of n values in k groups, of sizes m.

        F = MSB / MSW, on k - 1 and n - k - lost_df degrees of freedom
        correlation = (MSB - MSW) / (MSB + (m0 - 1) MSW), with m0 = (n - Σm² / n) / (k - 1)
        design effect = 1 + (Σm² / n - 1) correlation

    `lost_df` counts the means, beyond one, that were already taken out of the values.

    >>> pairs = likeness(np.array([1.0, 2, 5, 6, 9, 10]), np.array([0, 0, 1, 1, 2, 2]))
    >>> [round(figure, 3) for figure in pairs]
    [0.003, 0.969, 1.969]
    """
    sizes = np.bincount(groups)
    n = len(values)
    between_df = len(sizes) - 1
    within_df = n - len(sizes) - lost_df
    if between_df < 1 or within_df < 1 or np.ptp(values) < 1e-9:
        return GroupLikeness(1, 0, 1)

    residuals = centred(values, groups)
    between = np.sum((values - residuals - values.mean()) ** 2) / between_df
    within = np.sum(residuals**2) / within_df
    p_value = special.fdtrc(between_df, within_df, between / within) if within else 0

    size_of_a_rows_group = np.sum(sizes**2) / n
    m0 = (n - size_of_a_rows_group) / between_df
    correlation = (between - within) / (between + (m0 - 1) * within)
    design_effect = 1 + (size_of_a_rows_group - 1) * correlation
    return GroupLikeness(float(p_value), float(correlation), float(design_effect))


def clustered_error_ratio(values: Floats, groups: Ints) -> float:
    """The standard error of the mean with the k groups as clusters, over that without.

        ratio² = (k / (k - 1)) Σ_groups (Σ e)² / ((n / (n - 1)) Σ e²), with e = value - mean

    >>> pairs = np.array([0, 0, 1, 1, 2, 2])
    >>> round(clustered_error_ratio(1.0 + 4 * pairs, pairs), 3)
    1.581
    """
    residuals = values - values.mean()
    totals = np.bincount(groups, residuals)
    independent = len(values) * residuals.var(ddof=1)
    if not independent:
        return 1
    return float(np.sqrt(len(totals) * totals.var(ddof=1) / independent))


def centred(values: Floats, groups: Ints) -> Floats:
    """Each value less the mean of its group."""
    means = np.bincount(groups, values) / np.bincount(groups)
    return np.asarray(values - means[groups])


def even_sizes(groups: Ints) -> float:
    """The chance that points drawn at random fall as evenly as this into equally large groups."""
    sizes = np.bincount(groups)
    return _chance_of_so_close(sizes, np.full(len(sizes), sizes.mean()), len(sizes) - 1)


def even_crossing(groups: Ints, other_groups: Ints) -> float:
    """The chance that two unrelated divisions cross as evenly as this.

    Ten cores with a row for each of three depths cross perfectly.
    """
    shape = (groups.max() + 1, other_groups.max() + 1)
    if shape[0] * shape[1] > _MOST_CELLS_A_ROW * len(groups):  # nearly all cells would be empty
        return 1
    cells = np.ravel_multi_index((groups, other_groups), shape)
    counts = np.bincount(cells, minlength=shape[0] * shape[1]).reshape(shape)
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / len(groups)
    return _chance_of_so_close(counts, expected, int((shape[0] - 1) * (shape[1] - 1)))


def _chance_of_so_close(counts: Ints, expected: Floats, df: int) -> float:
    """The lower tail of Pearson's χ² = Σ (count - expected)² / expected.

    Counts are whole numbers, so χ² can be zero by luck. For continuity, each degree of freedom
    adds (1/6) / expected, where 1/6 is the variance of the difference of two rounded numbers.
    """
    if df < 1:
        return 1
    chi_square = np.sum((counts - expected) ** 2 / expected)
    continuity = df / 6 / max(expected.mean(), 1)
    return float(special.chdtr(df, chi_square + continuity))
