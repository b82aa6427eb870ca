"""Lesson 4: a wrong map only costs precision, but a mean from another map costs honesty."""

from mrvcore.charts.fields import field_chart
from mrvcore.charts.lessons import spread_chart
from mrvcore.explain.simulation import lesson_methods
from mrvcore.explain.simulation import lessons as explain
from mrvcore.simulation.experiments import lessons as experiments
from mrvcore.ui import controls, settings, show
from mrvcore.ui.lessons.lesson import Lesson, Say, colour_span, population


def _ask() -> None:
    controls.slider("map_bias", range(-30, 31, 5))
    controls.slider("map_scale", controls.steps(0.5, 1.5, 0.1))
    controls.slider("map_noise", controls.steps(0, 1, 0.1))
    controls.switch("map_mixed")


def _answer(say: Say) -> None:
    land = population()
    damage = experiments.MapDamage(
        bias=settings.get("map_bias"),
        scale=settings.get("map_scale"),
        spoiled=settings.get("map_noise"),
        mixes_maps=settings.is_on("map_mixed"),
    )
    result = experiments.use_damaged_map(land, damage)
    say(explain.wrong_map(result))

    # The axis holds still, unless one of these would come near its end.
    in_view = (result.map_mean, float(result.regression.values.mean()))
    span = (min(land.mean - 20, min(in_view) - 6), max(land.mean + 20, max(in_view) + 6))
    estimates = {"hte": result.plain, "regression": result.regression}
    picture = field_chart(f"The wrong map: r² = {result.r2:.2f}", result.map_values, colour_span())
    show.charts([spread_chart(estimates, span, result.map_mean), picture])


LESSON = Lesson(
    name="A wrong map",
    title="What if the map is wrong?",
    setting="We could trust the map's own mean, or use the map only to correct a random sample. "
    "Now we damage the map and compare the two, known as model-based and model-assisted.",
    question="The map reads 15 t C/ha too high everywhere. How far off is the regression estimate?",
    guesses=("15 too high", "Partly too high", "Right on average"),
    right="Right on average",
    reason="The map's errors cancel, but only if the points and the mean come from the same map.",
    method=lesson_methods.WRONG_MAP,
    ask=_ask,
    answer=_answer,
)
