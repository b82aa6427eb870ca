"""How likely a sample is to equal a statistic of other rows by chance.

These are rough chances that rank evidence, and not p-values. 1 means that the numbers do not match.
"""

import re
from collections.abc import Sequence

import numpy as np

from mrvcore.arrays import Floats

_NO_EVIDENCE = 0.99  # the chance given to a match that tells nothing

# How much less often than a mean each statistic stands under a table. SD and its kin come twice:
# with the divisor n - 1, and with n.
_RARITY = {
    "mean": [1],
    "sum": [1],
    "count": [3],
    "range": [10],
    "minimum, quartiles and maximum": [5, 10, 3, 10, 5],
    "standard deviation": [2, 5],
    "variance": [10, 10],
    "standard error": [5, 10],
    "coefficient of variation": [10, 10],
    "coefficient of variation in percent": [10, 10],
}
_RARITIES = np.concatenate(list(_RARITY.values()))


def _statistics(values: Floats) -> Floats:
    """In the order of `_RARITY`."""
    n = len(values)
    mean = values.mean()
    quantiles = np.quantile(values, [0, 0.25, 0.5, 0.75, 1])
    sd = np.array([values.std(ddof=1), values.std()])
    cv = sd / (mean or 1)
    spreads = [sd, sd**2, sd / np.sqrt(n), cv, 100 * cv]
    return np.hstack([mean, n * mean, n, np.ptp(values), quantiles, *spreads])


def chances_in_column(
    texts: Sequence[str], candidates: Floats, samples: Floats, *, stands_apart: bool
) -> Floats:
    """A chance for each candidate cell and each statistic. It is NaN where nothing can be said.

    Args:
        texts: The candidate cells as they are written, which shows how they were rounded.
        candidates: Their numbers.
        samples: The numbers in the rows that they may sum up.
        stands_apart: Whether the candidates' rows already look unlike the samples.
    """
    chances = np.full((len(candidates), len(_RARITIES)), np.nan)
    samples = samples[~np.isnan(samples)]
    if len(samples) < 2 or np.ptp(samples) == 0:
        return chances
    statistics = _statistics(samples)
    for row, (text, value) in enumerate(zip(texts, candidates, strict=True)):
        if np.isnan(value):
            continue
        step = _last_place(text)
        matches = np.abs(statistics - value) <= 0.51 * step + 1e-9 * abs(value)
        chances[row] = 1
        if matches.any():
            chances[row, matches] = _chance_of_value(value, step, samples, stands_apart)
    return chances


def chances_in_rows(by_column: Sequence[Floats]) -> Floats:
    """The columns' chances combined, for each row and statistic.

    A summary row holds one statistic, the same in most of its columns.
    """
    chances = np.stack(by_column)
    telling = (chances < _NO_EVIDENCE).sum(axis=0)
    matched = (chances <= _NO_EVIDENCE).sum(axis=0)
    missed = (chances == 1).sum(axis=0)
    # Each column that does not match makes a coincidence in the others likelier.
    combined = np.nanprod(chances, axis=0) * _RARITIES * float(len(_RARITIES)) ** missed
    combined = np.minimum(combined, _NO_EVIDENCE)
    combined[telling < missed] = _NO_EVIDENCE
    mostly_matches = (matched >= missed) & (matched > 0)
    return np.asarray(np.where(mostly_matches, combined, 1))


def _chance_of_value(value: float, step: float, samples: Floats, stands_apart: bool) -> float:
    """The chance that a sample has this value: the samples' density there, times the step."""
    can_only_be_sum = samples.min() > 0 and value > 2 * samples.max()
    if can_only_be_sum:
        if len(samples) <= 3:
            return _NO_EVIDENCE
        return float(0.01 * step / value)

    sd = samples.std(ddof=1)
    ties = np.sum(samples == value)
    allowed_ties = 1 if stands_apart else 0  # a minimum or a median is one sample's value
    is_coarsely_rounded = step > sd / 3
    if ties > allowed_ties or is_coarsely_rounded:
        return _NO_EVIDENCE
    share_nearby = max(np.mean(np.abs(samples - value) <= sd / 2), 0.1)
    chance = max(share_nearby * step / sd, ties / len(samples) / 2)
    return float(min(chance, _NO_EVIDENCE))


def _last_place(text: str) -> float:
    """The step to which a number was rounded.

    >>> _last_place("59,42"), _last_place("12")
    (0.01, 1.0)
    """
    decimals = re.search(r"[.,]([0-9]*)[ %]*$", text)
    if not decimals:
        return 1.0
    return 10.0 ** -len(decimals[1])
