"""Lesson 3: what a 95 % interval promises."""

from mrvcore.charts.lessons import spread_chart, stack_chart
from mrvcore.explain.simulation import lesson_methods
from mrvcore.explain.simulation import lessons as explain
from mrvcore.simulation.experiments import lessons as experiments
from mrvcore.ui import controls, settings, show
from mrvcore.ui.lessons.lesson import Lesson, Say, ask_draw, ask_n, axis_reach, draws, population


def _ask() -> None:
    controls.slider("campaigns", [1, 2, 3, 5, *range(10, 101, 10)])
    ask_n()
    ask_draw()


def _answer(say: Say) -> None:
    land = population()
    n = settings.get("lesson_n")
    plain, regression = experiments.repeated_intervals(land, n, settings.get("campaigns"), draws())
    long_run = experiments.long_run(settings.get("lesson_r2"), n)
    say(f"{explain.many_campaigns(plain, regression)} {explain.long_run(*long_run)}")

    reach = axis_reach(n)
    show.charts([stack_chart("hte", plain, reach), stack_chart("regression", regression, reach)])
    span = (land.mean - reach, land.mean + reach)
    show.chart(spread_chart({"hte": plain, "regression": regression}, span))


LESSON = Lesson(
    name="A hundred campaigns",
    title="What does “95 % confidence” promise?",
    setting="Each campaign reports an interval around its estimate. A real project sees only one. "
    "Here we repeat the campaign a hundred times, with and without the map.",
    question="The map makes the intervals narrower. How many of a hundred will miss the truth?",
    guesses=("None", "About five, as before", "Far more than before"),
    right="About five, as before",
    reason="Intervals narrow only as far as the estimates close in. Luck moves the count by a few.",
    method=lesson_methods.MANY_CAMPAIGNS,
    ask=_ask,
    answer=_answer,
)
