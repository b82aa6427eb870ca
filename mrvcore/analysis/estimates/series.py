"""Each campaign's own mean, and the change from one to the next."""

from dataclasses import dataclass, replace
from itertools import pairwise

from mrvcore.analysis.estimates.fitting import Fitted, fit_sample
from mrvcore.analysis.estimates.result import Analysis
from mrvcore.caching import kept_with_owner
from mrvcore.errors import InputError
from mrvcore.estimation import Estimate, difference


@dataclass(frozen=True)
class Level:
    label: str
    year: float | None
    n: int
    mean: Estimate
    step: Estimate | None  # since the campaign before, with no baseline subtracted


@kept_with_owner
def series(analysis: Analysis) -> list[Level]:
    """By the recommended estimator. With revisited points, at those in the change."""
    levels, estimator = analysis.levels, analysis.recommended
    steps = [None, *(_step(analysis, *pair) for pair in pairwise(levels))]
    dates = [visit.when for visit in analysis.read.project]
    labels = [date.label for date in dates if date]
    if len(set(labels)) < len(dates):
        labels, dates = [visit.name for visit in analysis.read.project], [None] * len(dates)
    return [
        Level(label, date and date.year, level.n, level.fit_or_plain(estimator), step)
        for label, date, level, step in zip(labels, dates, levels, steps, strict=True)
    ]


def _step(analysis: Analysis, earlier: Fitted, later: Fitted) -> Estimate | None:
    request, estimator = analysis.request, analysis.recommended
    if not request.sampling.pair_by:
        return difference(later.fit_or_plain(estimator), earlier.fit_or_plain(estimator))
    if len(analysis.levels) == 2:
        return analysis.project[0].fit_or_plain(estimator)
    changes = (later.sample.values - earlier.sample.values).dropna()
    sample = replace(earlier.sample, values=changes, before=earlier.sample.values[changes.index])
    try:
        return fit_sample(request, sample, analysis.setting.strata).fit_or_plain(estimator)
    except InputError:
        return None
