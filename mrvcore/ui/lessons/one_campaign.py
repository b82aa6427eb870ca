"""Lesson 1: the mean of the samples misses the truth."""

import math
from collections.abc import Callable

from mrvcore.charts.fields import field_chart
from mrvcore.charts.lessons import draws_chart
from mrvcore.simulation.teaching import one_campaign
from mrvcore.ui import settings, show
from mrvcore.ui.lessons.lesson import SD, Lesson, ask_draw, ask_n, colour_span, draws, field

_MOST_SHOWN = 50


def _ask() -> None:
    ask_n()
    ask_draw()


def _answer(say: Callable[[str], object]) -> None:
    truth, n = field(), settings.get("lesson_n")
    seeds = range(max(draws() - _MOST_SHOWN, 0) + 1, draws() + 1)
    campaigns = [one_campaign(truth, n, seed) for seed in seeds]
    means = [campaign.plain.mean for campaign in campaigns]
    say(
        f"These {n} points average {means[-1]:.1f} t C/ha, and the truth is {truth.mean:.1f}: a "
        f"miss of {abs(means[-1] - truth.mean):.1f}. The typical miss with {n} samples, the "
        f"standard error, is {SD / math.sqrt(n):.1f}."
    )
    points = field_chart("Where they fell", truth.stock, colour_span(truth), campaigns[-1].cells)
    show.charts([points, draws_chart(means, truth.mean, SD)])


LESSON = Lesson(
    name="One campaign",
    title="How far off is one campaign?",
    setting="Nobody can dig up a whole field. A campaign samples points at random and takes their "
    "mean. Here we know the true mean, so we can see by how much it misses.",
    question="You take four times as many samples. What happens to the typical miss?",
    guesses=("It stays the same", "It halves", "It falls to a quarter"),
    right="It halves",
    reason="The miss shrinks with the square root of n. Compare 10, 40 and 160 samples.",
    ask=_ask,
    answer=_answer,
)
