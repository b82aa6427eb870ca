"""What a map buys: Explore's sentence and its four figures."""

import numpy as np

from mrvcore.estimation.theory import MINIMUM_FOR_REGRESSION, samples_with_map
from mrvcore.explain.key_figures import Figure
from mrvcore.sampling.design import share_between_strata
from mrvcore.simulation import Population
from mrvcore.simulation.experiments.explore import Exploration
from mrvcore.simulation.studies.safe_sizes import TOLERANCE, verdict
from mrvcore.wording import level, percent, rounded, simulated_share

STOCK_OR_CHANGE = (
    "So use a map to measure today's carbon. For credits, which pay for its change, you can often "
    "skip it: sampling the same points twice does its job, unless it also predicts the change."
)
_IS_TRUSTWORTHY = {
    "holds": "Yes",
    "too narrow": "No",
    "too wide": "Yes, wide",
    "unclear": "Borderline",
}
_NEGLIGIBLE_CHANGE = 0.005  # of a margin of error


def samples_needed(r2: float, n: int) -> int:
    """With the map: to be as precise as n samples without it, and to have an honest interval.

    >>> samples_needed(0.3, 100), samples_needed(0.9, 100)
    (72, 40)
    """
    return max(samples_with_map(r2, n), MINIMUM_FOR_REGRESSION)


def sentence(exploration: Exploration) -> str:
    inputs = exploration.inputs
    return (
        f"With {inputs.n:,} samples, a map with r² = {inputs.r2:g} "
        f"{_effect_on_margin(exploration)} t C/ha. {_saving(exploration)}"
    )


def _shown_margins(exploration: Exploration) -> tuple[str, str]:
    """Without the map and with it, to the same decimal places."""
    plain = exploration.plain_margin
    return f"±{rounded(plain)}", f"±{rounded(exploration.regression_margin, plain)}"


def _effect_on_margin(exploration: Exploration) -> str:
    without_map, with_map = _shown_margins(exploration)
    if without_map == with_map:
        return f"leaves the margin of error at {without_map}"
    if exploration.regression_margin < exploration.plain_margin:
        return f"narrows the margin of error from {without_map} to {with_map}"
    return f"widens the margin of error from {without_map} to {with_map}"


def _saving(exploration: Exploration) -> str:
    inputs = exploration.inputs
    needed = samples_needed(inputs.r2, inputs.n)
    if verdict(exploration.regression, inputs.confidence) == "too narrow":
        return "The regression's reported interval is too narrow to trust here."
    if needed >= inputs.n:
        return "At this size it saves no samples."
    if samples_with_map(inputs.r2, inputs.n) < needed:
        return f"With the map, {needed} samples will do: its interval is not trusted with fewer."
    return f"With the map, {needed:,} samples are as precise as {inputs.n:,} without it."


def key_figures(exploration: Exploration) -> list[Figure]:
    inputs = exploration.inputs
    regression = exploration.regression
    without_map, with_map = _shown_margins(exploration)
    saved = max(inputs.n - samples_needed(inputs.r2, inputs.n), 0)
    return [
        Figure(
            "Margin without the map",
            without_map,
            f"t C/ha, at {level(inputs.confidence)} confidence",
            "Half the width of the plain mean's (HTE) interval: the quantile × √(variance / n).",
        ),
        Figure(
            "Margin with the map",
            with_map,
            f"t C/ha: {_change_of_margin(exploration)}",
            "The same for the regression estimator (SRE). A margin follows the square root of "
            "the variance, so 30 % less variance is a margin 16 % narrower.",
        ),
        Figure(
            "Samples saved",
            f"{saved:,}",
            _trade_of_samples(inputs.r2, inputs.n),
            "At equal variance, by the theory line. Regression is advised from 40 samples.",
        ),
        Figure(
            "Interval trustworthy?",
            _IS_TRUSTWORTHY[verdict(regression, inputs.confidence)],
            f"{simulated_share(regression.coverage, regression.coverage_mcse)} hold the truth",
            f"Yes means that the regression's coverage is within {100 * TOLERANCE:g} points of "
            "the level, beyond Monte Carlo doubt. This field is bell-shaped: see Stress test.",
        ),
    ]


def _change_of_margin(exploration: Exploration) -> str:
    narrowing = 1 - exploration.regression_margin / exploration.plain_margin
    if narrowing > _NEGLIGIBLE_CHANGE:
        return f"{percent(narrowing)} narrower"
    if narrowing < -_NEGLIGIBLE_CHANGE:
        return f"{percent(-narrowing)} wider"
    return "about the same"


def _trade_of_samples(r2: float, n: int) -> str:
    needed = samples_needed(r2, n)
    if needed < n:
        return f"{needed:,} do the work of {n:,}"
    if samples_with_map(r2, n) < needed:
        return f"the map is advised from {needed} samples"
    return f"it would take {needed:,} with the map"


def gain_of_five_strata() -> str:
    return f"Five strata cut from the same map win {percent(share_between_strata(5))} of its gain."


def measured_r2_note(r2_range: tuple[float, float], n: int) -> str:
    """What the uncertainty of an r² from the visitor's own samples means for the sample size."""
    low, high = r2_range
    return (
        f"This r² was measured in your samples. Its 95 % range is {low:.2f} to {high:.2f}, so the "
        f"same precision takes {samples_needed(high, n):,} to {samples_needed(low, n):,} samples."
    )


def field_note(population: Population) -> str:
    note = "Variance only rescales bias and margins. Coverage and gain do not move with it."
    below_zero = float(np.mean(population.stock < 0))
    if below_zero == 0:
        return note
    share = percent(below_zero, 1) if below_zero > 0.001 else "under 0.1 %"
    return (
        f"{note} This bell-shaped field dips below zero on {share} of its area. No result depends "
        "on its mean; for positive, skewed stocks see Stress test."
    )
