"""Warnings about a comparison of campaigns: its samples, its baseline and its rate of change."""

from collections.abc import Iterator
from itertools import pairwise

from mrvcore.analysis.estimates.checks import sample_warnings
from mrvcore.analysis.estimates.fitting import FittedSample
from mrvcore.analysis.estimates.periods import CampaignMean, Comparison, MeasuredPeriod
from mrvcore.analysis.preparation.dates import years_between
from mrvcore.analysis.preparation.visits import Visit
from mrvcore.estimation import difference
from mrvcore.wording import percent, rounded

_FASTEST_RATE = 2  # t C/ha a year; good practice on farmland seldom stores more than 1
_LARGEST_SHARE = 0.3  # of the earlier mean, where the years are not known
_CAUSES = "Check the units, the depths, the lab's method, and that both cover the same land."

NO_BASELINE = (
    "The control sites are given only for the first and the last campaign, so the periods lack a "
    "baseline. Their changes and credits include whatever would have happened without the project. "
    "Give a control table for each campaign, or leave out the campaigns in between."
)


def comparison_warnings(overall: Comparison, periods: list[MeasuredPeriod]) -> Iterator[str]:
    """Check every sample. A period adds only what the whole comparison has not said already."""
    already_said = set()
    for fitted in overall.samples:
        prefix = ""
        if len(overall.samples) > 1:
            prefix = f"{fitted.sample.role.capitalize()}: "
        yield from fitted.sample.warnings
        yield from fitted.warnings
        for warning in sample_warnings(fitted):
            already_said.add(warning)
            yield prefix + warning

    for period in periods:
        for fitted in period.comparison.samples:
            if fitted in overall.samples:
                continue
            yield from fitted.sample.warnings
            yield from fitted.warnings
            for warning in sample_warnings(fitted):
                if warning not in already_said:
                    yield f"{_sample_title(fitted, period)}: {warning}"


def implausible_rates(
    campaigns: list[CampaignMean], visits: list[Visit], *, is_stock: bool, is_paired: bool
) -> Iterator[str]:
    """Name each step between campaigns that is both beyond its error and too fast to be true."""
    levels = [campaign.fitted for campaign in campaigns]
    for (first, second), (earlier, later) in zip(pairwise(visits), pairwise(levels), strict=True):
        start = earlier.fits["hte"]
        step = difference(later.fits["hte"], start)
        standard_error = step.standard_error
        if is_paired:
            standard_error = (later.sample.values - earlier.sample.values).sem()
        is_beyond_error = abs(step.mean) > 2 * standard_error
        if not is_beyond_error:
            continue

        span = f"From {first.name} to {second.name}"
        years = years_between(first.when, second.when)
        if years and is_stock and abs(step.mean) / years > _FASTEST_RATE:
            yield (
                f"{span}, the rate of {rounded(step.mean / years)} t C/ha a year is implausible: "
                f"farmland hardly ever changes by more than {_FASTEST_RATE}. {_CAUSES}"
            )
        elif not years and start.mean > 0 and abs(step.mean) > _LARGEST_SHARE * start.mean:
            share = percent(abs(step.mean) / start.mean)
            yield f"{span}, a change of {share} of the mean is implausible. {_CAUSES}"


def _sample_title(fitted: FittedSample, period: MeasuredPeriod) -> str:
    role = fitted.sample.role.capitalize()
    if fitted.sample.before is None:
        return role
    return f"{role} from {period.label}"
