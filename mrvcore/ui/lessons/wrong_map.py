"""Lesson 4: a wrong map only costs precision, but a mean from another map costs honesty."""

import math
from collections.abc import Callable

import numpy as np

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
    controls.switch("map_mixed")


def _answer(say: Callable[[str], object]) -> None:
    truth = field()
    bias, scale, spoiled = map(settings.get, ("map_bias", "map_scale", "map_noise"))
    mixed = settings.get("map_mixed") == "on"
    damage = {"bias": bias, "scale": scale, "spoiled": spoiled}
    stated = truth.mean if mixed else None
    wrong = wrong_map(truth, _N, **damage, replicates=_CAMPAIGNS, stated_mean=stated)
    means, map_mean = truth.mean + wrong.campaigns.errors[:2], float(wrong.values.mean())
    plain, assisted = np.sqrt(np.mean(wrong.campaigns.errors[:2] ** 2, axis=1))
    average = f"{means[1].mean():.2f} ± {means[1].std() / math.sqrt(_CAMPAIGNS):.2f}"
    opening = f"The truth is {truth.mean:.1f} t C/ha, and the map alone says {map_mean:.1f}."
    if mixed and abs(map_mean - truth.mean) >= 0.05:
        effect = "does not cancel" if spoiled < 1 else "scatters the estimates widely"
        opening = (
            f"The points are read from a map that averages {map_mean:.1f}, but its mean is given "
            f"as {truth.mean:.1f}, the truth. That gap {effect}."
        )
    say(
        f"{opening} With {_N} samples, the regression averages {average}. Its typical miss is "
        f"{assisted:.1f}, against {plain:.1f} with no map."
    )
    marks = map_mean, float(means[1].mean())
    span = min(truth.mean - 20, min(marks) - 6), max(truth.mean + 20, max(marks) + 6)
    picture = field_chart(f"The wrong map: r² = {wrong.r2:.2f}", wrong.values, colour_span(truth))
    show.charts([spread_chart(means, truth.mean, span, map_mean), picture])


LESSON = Lesson(
    name="A wrong map",
    title="What if the map is wrong?",
    setting="We could trust the map's own mean, or use the map only to correct a random sample. "
    "Now we damage the map and compare the two, known as model-based and model-assisted.",
    question="The map reads 15 t C/ha too high everywhere. How far off is the regression estimate?",
    guesses=("15 too high", "Partly too high", "Right on average"),
    right="Right on average",
    reason="Its errors cancel, but only if the points and the mean come from the same map.",
    ask=_ask,
    answer=_answer,
)
