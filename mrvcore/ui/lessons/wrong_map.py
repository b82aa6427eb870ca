"""Lesson 4: a wrong map costs precision, and never honesty."""

import math
from collections.abc import Callable

from mrvcore.charts.fields import field_chart
from mrvcore.charts.lessons import spread_chart
from mrvcore.simulation.teaching import wrong_map
from mrvcore.ui import controls, settings, show
from mrvcore.ui.lessons.lesson import Lesson, colour_span, field

_N, _CAMPAIGNS = 40, 5000


def _ask() -> None:
    controls.slider("map_bias", range(-30, 31, 5))
    controls.slider("map_scale", controls.steps(0.5, 1.5, 0.1))
    controls.slider("map_noise", controls.steps(0, 1, 0.1))


def _answer(say: Callable[[str], object]) -> None:
    truth = field()
    bias, scale, spoiled = map(settings.get, ("map_bias", "map_scale", "map_noise"))
    wrong = wrong_map(truth, _N, bias=bias, scale=scale, spoiled=spoiled, replicates=_CAMPAIGNS)
    means, map_mean = truth.mean + wrong.campaigns.errors[:2], float(wrong.values.mean())
    plain, assisted = means.std(axis=1)
    say(
        f"The truth is {truth.mean:.1f} t C/ha, and the map alone says {map_mean:.1f}. With "
        f"{_N} samples, the regression averages {means[1].mean():.2f} ± "
        f"{assisted / math.sqrt(_CAMPAIGNS):.2f}. Its typical miss is {assisted:.1f}, against "
        f"{plain:.1f} with no map."
    )
    span = min(truth.mean - 20, map_mean - 3), max(truth.mean + 20, map_mean + 3)
    picture = field_chart(f"The wrong map: r² = {wrong.r2:.2f}", wrong.values, colour_span(truth))
    show.charts([spread_chart(means, truth.mean, span, map_mean), picture])


LESSON = Lesson(
    name="A wrong map",
    title="What if the map is wrong?",
    setting="Trusting the map's own mean is the model-based answer. Using the map only to correct "
    "a random sample is the model-assisted one. Now we damage the map and compare the two.",
    question="The map reads 15 t C/ha too high everywhere. How far off is the regression estimate?",
    guesses=("15 too high", "Partly too high", "Right on average"),
    right="Right on average",
    reason="A bias cancels and a scale goes into the slope. Only noise costs, and only precision.",
    ask=_ask,
    answer=_answer,
)
