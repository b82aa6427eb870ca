"""How likely a sample is to equal a statistic of other rows by chance.

These are rough chances that rank evidence, and not p-values.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mrvcore.arrays import Floats, Mask

NO_MATCH = np.inf
_RARER = 5  # how much less often than a mean or a sum any other statistic stands under a table
_MISS = 10  # how much likelier a coincidence is for each column that does not match


class CellAmongSamples(NamedTuple):
    """One cell of a row, and the numbers in its column that it may sum up."""

    text: str  # which shows how it was rounded
    value: float
    samples: Floats


class Chances(NamedTuple):
    of_mean_or_sum: float
    of_any: float


def chances_of_row(cells: Iterable[CellAmongSamples]) -> Chances:
    """A summary row holds one statistic, the same in at least half of its columns."""
    telling = [cell for cell in cells if len(cell.samples) > 1 and np.ptp(cell.samples) > 0]
    if not telling:
        return Chances(NO_MATCH, NO_MATCH)
    matches = np.array([_matches(cell) for cell in telling])  # by column and statistic
    by_column = np.array([[_chance(cell)] for cell in telling])
    chances = np.where(matches, by_column, _MISS).prod(axis=0)
    chances[matches.mean(axis=0) < 0.5] = NO_MATCH
    of_mean_or_sum = chances[:2].min()
    return Chances(of_mean_or_sum, min(of_mean_or_sum, _RARER * chances.min()))


def _matches(cell: CellAmongSamples) -> Mask:
    """Whether it is the mean, the sum, or each other statistic. SD is by n - 1, and by n."""
    samples = cell.samples
    n = len(samples)
    mean = samples.mean()
    quantiles = np.quantile(samples, [0, 0.25, 0.5, 0.75, 1])
    sd = np.array([samples.std(ddof=1), samples.std()])
    cv = sd / (mean or 1)
    spreads = [sd, sd**2, sd / np.sqrt(n), cv, 100 * cv]
    statistics = np.concatenate([[mean, n * mean, n, np.ptp(samples)], quantiles, *spreads])
    rounding = 0.51 * _last_place(cell.text) + 1e-9 * abs(cell.value)
    return np.asarray(np.abs(statistics - cell.value) <= rounding)


def _chance(cell: CellAmongSamples) -> float:
    """That a sample has this very value: the step of its rounding, over the samples' spread."""
    ties = np.sum(cell.samples == cell.value)
    if ties > 1 or cell.value == 0:
        return 1.0
    spread = max(cell.samples.std(ddof=1), abs(cell.value - cell.samples.mean()))
    return float(np.clip(_last_place(cell.text) / spread, ties / len(cell.samples), 1))


def _last_place(text: str) -> float:
    """The step to which a number was rounded.

    >>> _last_place("59,42"), _last_place("12")
    (0.01, 1.0)
    """
    decimals = re.search(r"[.,]([0-9]*)[ %]*$", text)
    if not decimals:
        return 1.0
    return 10.0 ** -len(decimals[1])
