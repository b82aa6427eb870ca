"""Each lesson's finding, with the numbers of the reader's own run."""

from collections.abc import Mapping

import numpy as np

from mrvcore.simulation import Performance
from mrvcore.simulation.experiments.lessons import (
    FIXED_N,
    GAIN,
    DamagedMapResult,
    Estimates,
    RevisitResult,
    StrataResult,
    standard_error,
)
from mrvcore.simulation.studies.safe_sizes import verdict
from mrvcore.wording import chance, percent

_ENOUGH_FOR_A_SPREAD = 10  # campaigns
_VISIBLE_GAP = 0.05  # t C/ha, between figures that are shown to one decimal


def one_campaign(n: int, means: Estimates) -> str:
    """On the last of the reader's campaigns, and on all of them once they are enough."""
    finding = (
        f"These {n} points average {means.values[-1]:.1f} t C/ha, and the truth is "
        f"{means.truth:.1f}: a miss of {abs(means.errors[-1]):.1f}. The typical miss with {n} "
        f"samples, the standard error, is {standard_error(n):.1f}."
    )
    count = len(means.errors)
    if count >= _ENOUGH_FOR_A_SPREAD:
        finding += f" In your {count:,} campaigns it was {means.typical_miss:.1f}."
    return finding


def correction(
    *, map_at_points: float, map_mean: float, plain: float, corrected: float, truth: float
) -> str:
    """Judged on the figures as they are shown, so that the reader can check it."""
    smallest_step = min(abs(corrected - plain), abs(map_at_points - map_mean))
    places = 1 if smallest_step >= 0.2 else 2
    map_at_points = round(map_at_points, places)
    map_mean = round(map_mean, places)
    plain = round(plain, places)
    corrected = round(corrected, places)
    truth = round(truth, places)

    the_map = (
        f"The map averages {map_at_points:.{places}f} at the points and {map_mean:.{places}f} over "
        "the field"
    )
    the_truth = f"The truth is {truth:.{places}f}"
    if corrected == plain or map_at_points == map_mean:
        return (
            f"{the_map}. That leaves next to nothing to correct in {corrected:.{places}f} t C/ha. "
            f"{the_truth}."
        )
    improvement = round(abs(plain - truth) - abs(corrected - truth), places)
    outcome = "closer" if improvement > 0 else "no closer this time"
    return (
        f"{the_map}, so the estimate moves from {plain:.{places}f} to {corrected:.{places}f} "
        f"t C/ha. {the_truth}: {outcome}."
    )


def many_campaigns(plain: Estimates, regression: Estimates) -> str:
    count = len(plain.errors)
    narrows = (
        f"The map narrows the interval from ±{plain.mean_margin:.1f} to "
        f"±{regression.mean_margin:.1f} t C/ha."
    )
    if round(regression.mean_margin, 1) >= round(plain.mean_margin, 1):
        narrows = "The map does not narrow the interval here."
    if count == 1:
        return (
            f"In one campaign, the plain mean's interval {_holds_or_misses(plain)} the truth, and "
            f"the regression's {_holds_or_misses(regression)} it. {narrows}"
        )
    return (
        f"In {count} campaigns, the plain mean's interval misses {plain.misses} and the "
        f"regression's {regression.misses}. {narrows}"
    )


def long_run(plain: Performance, regression: Performance) -> str:
    """What the reader's few campaigns cannot show, since luck moves their count so much."""
    misses = (
        f"Over {plain.replicates:,} campaigns they miss {100 * (1 - plain.coverage):.1f} and "
        f"{100 * (1 - regression.coverage):.1f} in a hundred"
    )
    if verdict(regression, 0.95) == "too narrow":
        return f"{misses}: with so few samples, the regression's is too narrow."
    return f"{misses}, so a larger gap is luck."


def _holds_or_misses(single: Estimates) -> str:
    if single.misses:
        return "misses"
    return "holds"


def wrong_map(result: DamagedMapResult) -> str:
    regression = result.regression
    return (
        f"{_what_the_map_says(result)} With {FIXED_N} samples, the regression averages "
        f"{regression.values.mean():.2f} ± {regression.mean_mcse:.2f}. Its typical miss is "
        f"{regression.typical_miss:.1f}, against {result.plain.typical_miss:.1f} with no map."
    )


def _what_the_map_says(result: DamagedMapResult) -> str:
    truth = result.plain.truth
    means_differ = abs(result.map_mean - truth) >= _VISIBLE_GAP
    if not (result.damage.mixes_maps and means_differ):
        return f"The truth is {truth:.1f} t C/ha, and the map alone says {result.map_mean:.1f}."
    effect = "does not cancel"
    if result.damage.spoiled == 1:  # the slope is then zero on average
        effect = "scatters the estimates widely"
    return (
        f"The points are read from a map that averages {result.map_mean:.1f}, but its mean is "
        f"given as {truth:.1f}, the truth. That gap {effect}."
    )


def money(r2: float, savings: Mapping[str, float]) -> str:
    variance, deduction, sample_size = (percent(share) for share in savings.values())
    return (
        f"A map with r² = {r2:g} takes {variance} off the variance, {deduction} off the "
        f"deduction at the same n, and {sample_size} off the sample size that pays best."
    )


def strata(result: StrataResult) -> str:
    return (
        f"With {FIXED_N} samples, {result.strata} strata cut the plain mean's typical miss from "
        f"{result.neither.spread:.1f} to {result.strata_alone.spread:.1f} t C/ha. Regression "
        f"alone gets {result.regression_alone.spread:.1f}, and both together "
        f"{result.both.spread:.1f}: they use the same map."
    )


def revisiting(result: RevisitResult) -> str:
    return (
        f"The soil gained {GAIN:g} t C/ha. With {result.n} new points the estimate typically "
        f"misses by {_miss_and_loss(result.new_points)}. With the same points it misses by "
        f"{_miss_and_loss(result.same_points)}."
    )


def _miss_and_loss(gains: Estimates) -> str:
    shows_a_loss = float(np.mean(gains.values < 0))
    return f"{gains.spread:.1f}, and shows a loss {chance(shows_a_loss)} of the time"
