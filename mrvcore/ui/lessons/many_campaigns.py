"""Lesson 3: what a 95 % interval promises."""

import math
from collections.abc import Callable

import numpy as np

from mrvcore.charts.lessons import spread_chart, stack_chart
from mrvcore.simulation.replicates import run_campaigns
from mrvcore.ui import controls, settings, show
from mrvcore.ui.lessons.lesson import SD, Lesson, ask_draw, ask_n, draws, field


def _ask() -> None:
    controls.slider("campaigns", [1, 2, 3, 5, *range(10, 101, 10)])
    ask_n()
    ask_draw()


def _answer(say: Callable[[str], object]) -> None:
    truth, n, count = field(), settings.get("lesson_n"), settings.get("campaigns")
    campaigns = run_campaigns(truth, n, 100, draws())
    margins = campaigns.margins("g-weight", 0.95)[:2, :count]
    errors = campaigns.errors[:2, :count]
    misses, widths = (np.abs(errors) > margins).sum(axis=1), margins.mean(axis=1)
    outcome = (
        f"In {count} campaigns, the plain mean's interval misses {misses[0]} and the "
        f"regression's {misses[1]}. They average"
    )
    if count == 1:
        plain, mapped = ("misses" if missed else "holds" for missed in misses)
        outcome = (
            f"In one campaign, the plain mean's interval {plain} the truth, and the regression's "
            f"{mapped} it. They are"
        )
    narrow = " With so few samples, the regression's is too narrow." * (n < 20)
    say(f"{outcome} ±{widths[0]:.1f} and ±{widths[1]:.1f} t C/ha.{narrow}")
    reach, means = 5 * SD / math.sqrt(min(n, 40)), truth.mean + errors
    names = ("hte", "regression")
    show.charts(
        [stack_chart(*own, truth.mean, reach) for own in zip(names, means, margins, strict=True)]
    )
    show.chart(spread_chart(means, truth.mean, (truth.mean - reach, truth.mean + reach)))


LESSON = Lesson(
    name="A hundred campaigns",
    title="What does “95 % confidence” promise?",
    setting="Each campaign reports an interval around its estimate. A real project sees only one. "
    "Here we repeat the campaign a hundred times, with and without the map.",
    question="The map makes the intervals narrower. How many of a hundred will miss the truth?",
    guesses=("None", "About five, as before", "Far more than before"),
    right="About five, as before",
    reason="Intervals narrow only as far as the estimates close in. Luck moves the count by a few.",
    ask=_ask,
    answer=_answer,
)
