"""Lesson 6: strata use the map before the sampling, and regression after it."""

from mrvcore.charts.designs import design_field
from mrvcore.charts.lessons import two_designs_chart
from mrvcore.explain.simulation import lesson_methods
from mrvcore.explain.simulation import lessons as explain
from mrvcore.sampling.design import SurveyDesign
from mrvcore.simulation.experiments import lessons as experiments
from mrvcore.simulation.experiments.lessons import FIXED_N
from mrvcore.ui import controls, settings, show
from mrvcore.ui.lessons.lesson import Lesson, Say, ask_draw, ask_r2, draws, population


def _ask() -> None:
    controls.slider("lesson_strata", [2, 3, 5, 10])
    ask_r2()
    ask_draw()


def _answer(say: Say) -> None:
    land = population()
    result = experiments.strata_and_regression(land, settings.get("lesson_strata"))
    say(explain.strata(result))

    designs = [SurveyDesign(), SurveyDesign(stratification="map", strata=result.strata)]
    fields = [design_field(land, FIXED_N, design, draws()) for design in designs]
    estimates = {"Simple random": result.neither, "Map strata": result.strata_alone}
    spread = two_designs_chart(estimates, 4 * experiments.standard_error(FIXED_N), "Plain mean")
    show.charts([*fields, spread], across=3)


LESSON = Lesson(
    name="Strata",
    title="What do strata do?",
    setting="Cut the land into parts of low, middle and high map values, and give each its fair "
    "share of random points. No campaign can then land mostly on rich or on poor soil.",
    question="Strata cut from the map help, and so does regression on it. What do both give?",
    guesses=("Twice the gain", "About the gain of one", "Less than either"),
    right="About the gain of one",
    reason="Strata prevent the bad luck that regression would have corrected.",
    method=lesson_methods.STRATA,
    ask=_ask,
    answer=_answer,
)
