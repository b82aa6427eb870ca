"""Lesson 7: going back to the same points cancels what has stayed the same."""

from mrvcore.charts.fields import field_chart
from mrvcore.charts.lessons import two_designs_chart
from mrvcore.explain.simulation import lesson_methods
from mrvcore.explain.simulation import lessons as explain
from mrvcore.simulation.campaigns.blocks import drawn_cells
from mrvcore.simulation.experiments import lessons as experiments
from mrvcore.ui import controls, settings, show
from mrvcore.ui.lessons.lesson import Lesson, Say, ask_n, axis_reach, colour_span, population


def _ask() -> None:
    controls.slider("lesson_correlation", [*controls.steps(0, 0.9, 0.1), 0.95])
    ask_n()


def _answer(say: Say) -> None:
    land = population()
    n = settings.get("lesson_n")
    result = experiments.revisit(land, n, settings.get("lesson_correlation"))
    say(explain.revisiting(result))

    cells = drawn_cells(land, n, None, seed=1)
    before = field_chart("At the start", land.stock, colour_span(), cells, scale=False)
    after = field_chart("Five years later", result.later_stock, colour_span(), cells, scale=False)
    estimates = {"New points": result.new_points, "Same points": result.same_points}
    spread = two_designs_chart(estimates, axis_reach(n), "Estimated gain")
    show.charts([before, after, spread], across=3)


LESSON = Lesson(
    name="Revisiting",
    title="Should the second campaign go back to the same points?",
    setting="Credits are paid for the change between two campaigns, which is small beside the "
    "differences from place to place. The second campaign can draw new points, or revisit the old.",
    question="Rich spots stay fairly rich: the two visits correlate by 0.7. How many revisited "
    "points match 100 new ones?",
    guesses=("About 100", "About 70", "About 30"),
    right="About 30",
    reason="Each point is compared with itself, so what stayed the same cancels. That includes "
    "most of what a map knows.",
    method=lesson_methods.REVISITING,
    ask=_ask,
    answer=_answer,
)
