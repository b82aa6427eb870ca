"""Each lesson's finding, with the numbers of the reader's own run."""

from collections.abc import Mapping

import numpy as np

from mrvcore.simulation.experiments.lessons import (
    FIXED_N,
    GAIN,
    DamagedMapResult,
    Estimates,
    RevisitResult,
    StrataResult,
    standard_error,
)
from mrvcore.wording import chance, percent

_FEWEST_FOR_AN_HONEST_INTERVAL = 20  # with fewer, a hundred campaigns show the shortfall
_VISIBLE_GAP = 0.05  # t C/ha, between figures that are shown to one decimal


def one_campaign(n: int, mean: float, truth: float) -> str:
    return (
        f"These {n} points average {mean:.1f} t C/ha, and the truth is {truth:.1f}: a miss of "
        f"{abs(mean - truth):.1f}. The typical miss with {n} samples, the standard error, is "
        f"{standard_error(n):.1f}."
    )


def correction(map_at_points: float, plain: float, corrected: float, truth: float) -> str:
    """Judged on the figures as they are shown, so that the reader can check it."""
    smallest_step = min(abs(corrected - plain), abs(map_at_points - truth))
    places = 1 if smallest_step >= 0.2 else 2
    map_at_points = round(map_at_points, places)
    plain = round(plain, places)
    corrected = round(corrected, places)
    truth = round(truth, places)

    the_map = (
        f"The map averages {map_at_points:.{places}f} at the points and {truth:.{places}f} over "
        "the field"
    )
    if corrected == plain or map_at_points == truth:
        return (
            f"{the_map}. That leaves next to nothing to correct in {corrected:.{places}f} t C/ha."
        )
    improvement = round(abs(plain - truth) - abs(corrected - truth), places)
    outcome = "closer" if improvement > 0 else "no closer this time"
    return (
        f"{the_map}, so the estimate moves from {plain:.{places}f} to {corrected:.{places}f} "
        f"t C/ha. The truth is {truth:.{places}f}: {outcome}."
    )


def many_campaigns(n: int, plain: Estimates, regression: Estimates) -> str:
    count = len(plain.errors)
    margins = f"±{plain.mean_margin:.1f} and ±{regression.mean_margin:.1f} t C/ha"
    if count == 1:
        finding = (
            f"In one campaign, the plain mean's interval {_holds_or_misses(plain)} the truth, and "
            f"the regression's {_holds_or_misses(regression)} it. They are {margins}."
        )
    else:
        finding = (
            f"In {count} campaigns, the plain mean's interval misses {plain.misses} and the "
            f"regression's {regression.misses}. They average {margins}."
        )
    if n < _FEWEST_FOR_AN_HONEST_INTERVAL:
        finding += " With so few samples, the regression's is too narrow."
    return finding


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
