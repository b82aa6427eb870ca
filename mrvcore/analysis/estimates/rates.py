"""Changes that are too fast to be true."""

from collections.abc import Iterator
from itertools import pairwise

from mrvcore.analysis.dates import years_between
from mrvcore.analysis.estimates.fitting import Fitted
from mrvcore.analysis.visits import Visits
from mrvcore.estimation import difference
from mrvcore.wording import percent, rounded

_FASTEST = 2  # t C/ha a year; good practice on farmland seldom stores more than 1
_LARGEST = 0.3  # of the earlier mean, where the years are not known
_CAUSES = "Check the units, the depths, the lab's method, and that both cover the same land."


def rate_doubts(read: Visits, levels: list[Fitted]) -> Iterator[str]:
    """For each step from one campaign to the next that is beyond its own error."""
    for (first, earlier), (second, later) in pairwise(zip(read.project, levels, strict=True)):
        start, years = earlier.fits["hte"], years_between(first.when, second.when)
        step = difference(later.fits["hte"], start)
        error = step.standard_error
        if later.sample.visit is earlier.sample.visit:  # the same points, revisited
            error = (later.sample.values - earlier.sample.values).sem()
        if not abs(step.mean) > 2 * error:
            continue
        span = f"From {first.name} to {second.name}"
        if years and read.scale.is_stock and abs(step.mean) / years > _FASTEST:
            yield (
                f"{span}, the rate of {rounded(step.mean / years)} t C/ha a year is implausible: "
                f"farmland hardly ever changes by more than {_FASTEST}. {_CAUSES}"
            )
        elif not years and 0 < start.mean < abs(step.mean) / _LARGEST:
            share = percent(abs(step.mean) / start.mean)
            yield f"{span}, a change of {share} of the mean is implausible. {_CAUSES}"
