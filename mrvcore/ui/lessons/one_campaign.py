"""Lesson 1: the mean of the samples misses the truth."""

from mrvcore.charts.fields import field_chart
from mrvcore.charts.lessons import draws_chart
from mrvcore.explain.simulation import lessons as explain
from mrvcore.simulation.experiments import lessons as experiments
from mrvcore.simulation.studies.teaching import one_campaign
from mrvcore.ui import settings, show
from mrvcore.ui.lessons.lesson import Lesson, Say, ask_draw, ask_n, colour_span, draws, population

_MOST_SHOWN = 50


def _ask() -> None:
    ask_n()
    ask_draw()


def _answer(say: Say) -> None:
    land = population()
    n = settings.get("lesson_n")
    seeds = range(1, draws() + 1)[-_MOST_SHOWN:]
    campaigns = [one_campaign(land, n, seed) for seed in seeds]
    latest = campaigns[-1]
    say(explain.one_campaign(n, latest.plain.mean, land.mean))

    means = [campaign.plain.mean for campaign in campaigns]
    points = field_chart("Where they fell", land.stock, colour_span(), latest.cells)
    show.charts([points, draws_chart(means, land.mean, experiments.STANDARD_DEVIATION)])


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
